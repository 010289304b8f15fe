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

/** The server's capabilities. `canNotify` is false if the client has no stream for notifications. */
export function capabilities(canNotify: boolean): Capabilities {
  return {
    tools: { listChanged: canNotify },
    prompts: { listChanged: canNotify },
    resources: { listChanged: canNotify, subscribe: canNotify },
    completions: {},
    logging: {},
  }
}
