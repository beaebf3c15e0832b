import type { GroupStyle } from '@core/report/document';
import { DARK, LIGHT, type Look, PLAIN_GROUPS } from '@core/report/view/palette';
import { computed, type ComputedRef, onBeforeUnmount, onMounted, type Ref, ref } from 'vue';
import { useTheme } from 'vuetify';

/** The charts' colours, following the application's theme. */
export function useLook(groups: () => GroupStyle | undefined): ComputedRef<Look> {
  const theme = useTheme();
  return computed(() => {
    const { dark, colors } = theme.current.value;
    const base = dark ? DARK : LIGHT;
    const surface = String(colors.surface);
    return {
      theme: { ...base, surface: /^#[0-9a-f]{6}$/i.test(surface) ? surface : base.surface },
      groups: groups() ?? PLAIN_GROUPS,
    };
  });
}

/** An element's width: zero until it is first laid out, and unchanged while it is hidden. */
export function useWidth(element: Readonly<Ref<HTMLElement | null>>): Ref<number> {
  const width = ref(0);
  const observer = new ResizeObserver(([entry]) => {
    // Waiting a frame keeps the change of height that follows out of the observer's own loop.
    requestAnimationFrame(() => (width.value = Math.floor(entry.contentRect.width) || width.value));
  });
  onMounted(() => element.value && observer.observe(element.value));
  onBeforeUnmount(() => observer.disconnect());
  return width;
}
