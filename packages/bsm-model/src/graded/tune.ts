const overrides: Record<string, number> = ((globalThis as { TUNE?: Record<string, number> }).TUNE ??= {});
export const tune = (name: string, value: number): number => overrides[name] ?? value;
