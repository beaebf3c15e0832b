<script setup lang="ts">
import PageHeading from '../common/PageHeading.vue';
import { methodsOf, type CatalogueMethod } from '../state/store';
import { setSources, useDraft } from './draft';
import MethodCard from './MethodCard.vue';
import StepFrame from './StepFrame.vue';

const draft = useDraft();
const tools = methodsOf(draft.family);

function choose(method: CatalogueMethod): void {
  Object.assign(draft, { method: method.id, methodIsChosen: true, answers: {} });
  setSources(draft, { ...draft.sources, shape: method.shapes[0] });
}

if (!draft.method) choose(tools[0]);
</script>

<template>
  <StepFrame>
    <PageHeading
      title="Choose a tool"
      lead="Each takes its own kind of data, so this comes first."
    />
    <div class="stack tight" role="radiogroup" aria-label="Tool">
      <MethodCard
        v-for="method in tools"
        :key="method.id"
        :method="method"
        :selected="method.id === draft.method"
        @select="choose(method)"
      />
    </div>
  </StepFrame>
</template>
