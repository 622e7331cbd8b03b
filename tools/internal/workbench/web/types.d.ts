// The server's requests and replies, as the Go files of this package define them. Sound is a WAV file in base 64.

interface Language { code: string; name: string }
interface About { name: string; provenance: string; wearer: Language; guest: Language; maxSeconds: number }
interface Segment { kind: "gap" | "number" | "author" | "extracted"; words: string; source: string; target: string; author: string }
interface Attempt { fromGuest: boolean; toWoman: boolean; text?: string; wav?: string }
interface Outcome { heard: string; confidence: number; accepted: boolean; translation: string; command: string; segments: Segment[]; wav: string | null }
interface Row { index: number; label: string; cells: Record<string, string>; checked: string }
interface Rows { columns: string[]; rows: Row[]; next: number; all: number; checked: number }
interface Sentence { text: string; draft: string }
interface Question { pair: number; source: number; guess: number; sourceWords: string[]; targetWords: string[] }
interface Prompt { name: string; text: string; meaning: string; toWoman: boolean; recording: string; rarest: string[] }
interface Measure { name: string; before: string; after: string }
interface Status { running: boolean; log: string; error: string; measures: Measure[] | null; findings: string[] | null; bytes: number; maxBytes: number }

/** Each call's request and reply. */
interface Calls {
  about: [{}, About];
  try: [Attempt, Outcome];
  mend: [{ who: string; source: string; target: string; was: string }, {}];
  rows: [{ file: string; search: string; unchecked: boolean; from: number }, Rows];
  correct: [{ who: string; file: string; was: Row; cells: Record<string, string>; uncheck: boolean }, Row];
  batch: [{}, Sentence[]];
  pool: [{ text: string }, number];
  translation: [{ who: string; source: string; target: string }, {}];
  sheet: [string[], string];
  questions: [{}, Question[]];
  answer: [{ who: string; question: Question; targets: number[] }, {}];
  prompts: [{ who: string }, { prompts: Prompt[]; all: number; recorded: number }];
  recording: [{ who: string; prompt: Prompt; wav: string; asPrompt: boolean; consent: boolean }, {}];
  build: [{ adapt: boolean }, {}];
  progress: [{}, Status];
}

/** A screen fills its element. The signal ends when the user leaves it. */
type View = (root: HTMLElement, about: About, signal: AbortSignal) => Promise<void> | void;

// The scope of an audio worklet, which TypeScript's own libraries leave out.
declare class AudioWorkletProcessor { readonly port: MessagePort }
declare function registerProcessor(name: string, processor: new () => AudioWorkletProcessor): void;
