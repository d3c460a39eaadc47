// What the preview's panel and its page say to each other.

export type Level = 'entity' | 'schema' | 'pages';

/** Figures count from 1. */
export interface Paging {
  page: number;
  count: number;
}

export type ToPage =
  | { kind: 'draw'; svg: string; title: string; level: Level; paging: Paging | undefined }
  | { kind: 'refuse'; reason: string }
  | { kind: 'mark'; item: number };

export type FromPage =
  | { kind: 'ready' | 'export' }
  | { kind: 'jump'; item: number }
  | { kind: 'turn'; page: number }
  | { kind: 'level'; level: Level };
