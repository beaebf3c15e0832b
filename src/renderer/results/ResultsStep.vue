<script setup lang="ts">
import { computed, ref, shallowRef, watch } from 'vue';
import type { AnalysisEntry } from '@main/host/api';
import { host } from '../bridge';
import BusyLine from '../common/BusyLine.vue';
import PageHeading from '../common/PageHeading.vue';
import WarningList from '../common/WarningList.vue';
import ProblemNotice from '../options/ProblemNotice.vue';
import { notify } from '../state/messages';
import { useRequest } from '../state/requests';
import { methodById } from '../state/store';
import { useDraft } from '../wizard/draft';
import StepFrame from '../wizard/StepFrame.vue';
import KSwitch from './KSwitch.vue';
import LabellingPanel from './LabellingPanel.vue';
import ResultTabs from './ResultTabs.vue';
import ResultTools from './ResultTools.vue';
import StaleNotice from './StaleNotice.vue';
import SubjectDialog from './SubjectDialog.vue';
import VerdictPanel from './VerdictPanel.vue';

const { entry } = defineProps<{ entry: AnalysisEntry }>();
const draft = useDraft();

const result = computed(() => ({ analysis: entry.id, k: draft.k }));
const request = useRequest(
  // The document is written afresh when the checks end or the groups are renamed.
  () => ({
    result: result.value,
    status: entry.status,
    styles: [entry.groupStyle, entry.otherGroupStyles],
  }),
  (asked) => host.getResult(asked.result),
);
const view = computed(() => request.value);

const method = methodById(entry.spec.method);
/** The subtitle, without the method where the heading has named it. */
const lead = computed(() => {
  const subtitle = view.value?.document.subtitle;
  const isNamed = method && entry.name.startsWith(method.title);
  return isNamed ? subtitle?.replace(`${method.title} on `, '') : subtitle;
});

const tab = ref<string | null>(null);
const lookup = shallowRef<{ subject: string | null } | null>(null);

function showAddedSection(): void {
  const known = new Set(view.value?.document.sections.map(({ id }) => id));
  request.retry();
  const reveal = () => {
    const added = view.value?.document.sections.find(({ id }) => !known.has(id));
    if (added) tab.value = added.id;
    else notify({ text: 'The result has been updated.' });
  };
  watch(view, reveal, { once: true });
}

function showSubject(subject: string | null): void {
  lookup.value = { subject };
}
</script>

<template>
  <StepFrame wide next-label="Export">
    <PageHeading :title="entry.name" :lead>
      <ResultTools
        v-if="view"
        :entry
        :view
        :result
        @added="showAddedSection"
        @find-subject="showSubject(null)"
      />
    </PageHeading>
    <StaleNotice :entry />
    <ProblemNotice v-if="request.problem" :problem="request.problem" :retry="request.retry" />
    <BusyLine v-else-if="!view" label="Putting the result together…" />
    <div v-else class="stack" :aria-busy="request.busy">
      <LabellingPanel
        v-if="view.question && method?.interview"
        :analysis="entry.id"
        :question="view.question"
        :interview="method.interview"
        :loading="request.busy"
        @revised="request.retry"
      />
      <VerdictPanel
        v-else
        :document="view.document"
        :entry
        :k="view.k === view.chosenK ? undefined : view.k"
      >
        <KSwitch
          v-if="view.availableK.length > 1"
          v-model="draft.k"
          :available="view.availableK"
          :chosen="view.chosenK"
          :label="method?.options.k?.label ?? 'Number of groups'"
        />
      </VerdictPanel>
      <WarningList :warnings="view.document.warnings" />
      <ResultTabs v-model:tab="tab" :entry :view :result @subject="showSubject" />
      <SubjectDialog v-if="lookup" :first="lookup.subject" :result :view @close="lookup = null" />
    </div>
  </StepFrame>
</template>
