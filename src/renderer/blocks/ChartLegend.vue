<script setup lang="ts">
import type { Legend } from '@core/report/view/legend';

defineProps<{ legends: Legend[] }>();
</script>

<template>
  <div v-if="legends.length > 0" class="legends" role="group" aria-label="Legend">
    <div v-for="({ title, ramp, entries }, at) in legends" :key="at" class="legend">
      <strong v-if="title">{{ title }}</strong>
      <span v-if="ramp" class="entry">
        {{ ramp.low }}
        <span
          class="ramp"
          :style="{ background: `linear-gradient(to right, ${ramp.colours.join()})` }"
        />
        {{ ramp.high }}
      </span>
      <span v-for="(entry, position) in entries" :key="position" class="entry">
        <span
          v-if="entry.colour !== 'none'"
          :class="['swatch', entry.shape]"
          :style="{ color: entry.colour }"
        />
        {{ entry.name }}
      </span>
    </div>
  </div>
</template>

<style scoped>
.legends,
.legend {
  display: flex;
  flex-wrap: wrap;
  align-items: center;
  gap: 2px 12px;
}
.legends {
  column-gap: 28px;
  margin-top: 6px;
  font-size: 0.78rem;
}
.entry {
  display: inline-flex;
  align-items: center;
  gap: 5px;
  overflow-wrap: anywhere;
}
.ramp {
  width: 100px;
  height: 10px;
  border-radius: 2px;
}
.swatch {
  flex: none;
  width: 10px;
  height: 10px;
  background: currentcolor;
}
.dot {
  border-radius: 50%;
}
.band {
  opacity: 0.3;
}
.tick {
  width: 2px;
}
.line,
.dashed {
  width: 18px;
  height: 0;
  border-top: 2px solid;
  background: none;
}
.dashed {
  border-top-style: dashed;
}
</style>
