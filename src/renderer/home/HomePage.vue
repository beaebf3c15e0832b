<script setup lang="ts">
import {
  mdiCubeOutline,
  mdiFileOutline,
  mdiFolderOpenOutline,
  mdiShieldLockOutline,
} from '@mdi/js';
import { useTemplateRef } from 'vue';
import NoticeBox from '../common/NoticeBox.vue';
import PageHeading from '../common/PageHeading.vue';
import { counted } from '../common/words';
import { chooseProject, openProject } from '../project/commands';
import { show } from '../state/navigation';
import { catalogue, project } from '../state/store';
import FamilyCard from './FamilyCard.vue';
import { applySavedModel } from './saved-model';

const modelChooser = useTemplateRef('modelChooser');

function modelChosen(): void {
  const file = modelChooser.value?.files?.[0];
  if (!modelChooser.value || !file) return;
  modelChooser.value.value = '';
  void applySavedModel(file);
}
</script>

<template>
  <div class="page stack">
    <PageHeading
      title="What do you want to find out?"
      lead="Pick a question. Stratiscope guides you from your file to a report, and says how far to trust the answer."
    />
    <NoticeBox v-if="project.recovered" tone="success" title="Your work was recovered">
      Stratiscope closed before “{{ project.name }}” was saved. It is back, with
      {{ counted(project.analyses.length, 'analysis', 'analyses') }}.
      <template #actions>
        <v-btn variant="outlined" @click="show({ name: 'analyses' })">Show the analyses</v-btn>
      </template>
    </NoticeBox>
    <div class="cards">
      <FamilyCard v-for="family in catalogue.families" :key="family.id" :family="family" />
      <section class="panel stack tight earlier">
        <h2>Earlier work</h2>
        <div class="d-flex flex-column align-start ml-n3">
          <v-btn :prepend-icon="mdiFolderOpenOutline" @click="chooseProject">Open a project…</v-btn>
          <v-btn :prepend-icon="mdiCubeOutline" @click="modelChooser?.click()">
            Apply a saved model…
          </v-btn>
          <input ref="modelChooser" type="file" accept=".json" hidden @change="modelChosen" />
        </div>
        <h3 class="small muted">Recent projects</h3>
        <p v-if="project.recent.length === 0" class="small muted">
          Projects that you save will be listed here.
        </p>
        <div v-else class="d-flex flex-column align-start ml-n3">
          <v-btn
            v-for="recent in project.recent.slice(0, 5)"
            :key="recent.id"
            class="recent"
            density="comfortable"
            :prepend-icon="mdiFileOutline"
            :title="recent.location"
            @click="openProject({ recent: recent.id })"
          >
            <span class="text-truncate">{{ recent.name }}</span>
          </v-btn>
        </div>
      </section>
    </div>
    <p class="row muted small">
      <v-icon :icon="mdiShieldLockOutline" size="18" />
      Everything runs on this computer. Your data are never sent anywhere.
    </p>
  </div>
</template>

<style scoped>
.cards {
  display: grid;
  grid-template-columns: repeat(auto-fill, minmax(300px, 1fr));
  gap: 16px;
}
.earlier {
  background: none;
}
.recent span {
  max-width: 230px;
}
</style>
