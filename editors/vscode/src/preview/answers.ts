// What the server draws: see docs/diagrams.md.

import type { Range } from 'vscode-languageclient/node';

export interface Picture {
  title: string;
  svg: string;
  items: { uri: string | null; range: Range; selectionRange: Range }[];
}

export interface Diagram extends Picture {
  schema: string;
}

export interface Figures {
  pages: (Picture & { name: string })[];
  schemaLevel: number;
  remarks: string;
}
