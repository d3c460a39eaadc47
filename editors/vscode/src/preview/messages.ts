// What the preview's panel and its page say to each other.

export type Level = 'entity' | 'schema';

export type ToPage =
  | { kind: 'draw'; svg: string; title: string; level: Level }
  | { kind: 'refuse'; reason: string }
  | { kind: 'mark'; item: number };

export type FromPage = { kind: 'ready' | 'export' } | { kind: 'jump'; item: number } | { kind: 'level'; level: Level };
