<script setup lang="ts">
import { mergeProps, useTemplateRef } from 'vue';

export interface MenuAction {
  title: string;
  subtitle?: string;
  run: () => unknown;
}

// Attributes and content go to the button that opens the menu.
defineOptions({ inheritAttrs: false });
defineProps<{ actions: MenuAction[] }>();
const holder = useTemplateRef('holder');

function choose(action: MenuAction): void {
  // A dialog that the action opens hands the focus back to where it was.
  holder.value?.querySelector('button')?.focus();
  action.run();
}
</script>

<template>
  <div ref="holder">
    <v-menu>
      <template #activator="{ props: activator }">
        <v-btn v-bind="mergeProps(activator, $attrs)"><slot /></v-btn>
      </template>
      <v-list max-width="440" role="menu">
        <v-list-item
          v-for="(action, at) in actions"
          :key="at"
          role="menuitem"
          :title="action.title"
          @click="choose(action)"
        >
          <p v-if="action.subtitle" class="muted small mb-1">{{ action.subtitle }}</p>
        </v-list-item>
      </v-list>
    </v-menu>
  </div>
</template>
