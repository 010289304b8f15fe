export interface ServerIdentity {
  info: { name: string; version: string }
  instructions: string
}

export interface Capabilities {
  tools: { listChanged: boolean }
  prompts: { listChanged: boolean }
  resources: { listChanged: boolean; subscribe: boolean }
  completions: Record<string, never>
  logging: Record<string, never>
}

/** `canNotify` is false where the client has no stream on which to hear of changes. */
export function capabilities(canNotify: boolean): Capabilities {
  return {
    tools: { listChanged: canNotify },
    prompts: { listChanged: canNotify },
    resources: { listChanged: canNotify, subscribe: canNotify },
    completions: {},
    logging: {},
  }
}
