<script setup lang="ts">
const { chosen } = defineProps<{ available: number[]; chosen: number; label: string }>();
/** Undefined for the chosen K. */
const k = defineModel<number | undefined>();
</script>

<template>
  <div class="row ga-1 mt-auto pt-1" role="group" aria-labelledby="k-switch">
    <span id="k-switch" class="muted small mr-2">{{ label }}</span>
    <v-btn
      v-for="value in available"
      :key="value"
      size="small"
      min-width="34"
      :variant="value === (k ?? chosen) ? 'flat' : 'outlined'"
      :color="value === (k ?? chosen) ? 'primary' : undefined"
      :aria-pressed="value === (k ?? chosen)"
      @click="k = value === chosen ? undefined : value"
    >
      {{ value === chosen ? `${value} (chosen)` : value }}
    </v-btn>
  </div>
</template>
