import type { Client } from '@modelcontextprotocol/client'
import type { VNode } from 'preact'
import { useEffect, useState } from 'preact/hooks'
import { connect } from './connection.js'
import { forget, recall } from './credentials.js'
import { recordingFetch, type Exchange } from './exchanges.js'
import { Log } from './log.js'
import { problemInWords } from './problems.js'
import { mcpUrl } from './server.js'
import { finishSignIn, signOut, startSignIn, takeLoginAnswer } from './sign-in.js'
import { text } from './texts.js'
import { Workbench } from './workbench.js'

const LOG_LENGTH = 100

export function Playground(): VNode {
  const [starting, setStarting] = useState(true)
  const [client, setClient] = useState<Client>()
  const [problem, setProblem] = useState<string>()
  const [exchanges, setExchanges] = useState<Exchange[]>([])

  // When a connection ends, the errors that follow from that must not hide the reason.
  const report = (error: unknown): void => setProblem((earlier) => earlier ?? problemInWords(error))

  function record(exchange: Exchange): void {
    setExchanges((log) =>
      exchange.outcome
        ? log.map((logged) => (logged.id === exchange.id ? exchange : logged))
        : [exchange, ...log].slice(0, LOG_LENGTH),
    )
  }

  function leave(reason?: string): void {
    forget()
    setClient(undefined)
    setExchanges([])
    setProblem(reason)
  }

  async function resume(): Promise<void> {
    await finishSignIn()
    if (recall().tokens) setClient(await connect(recordingFetch(record), () => leave(text.ended)))
  }

  function attempt(action: () => Promise<void>): void {
    setProblem(undefined)
    action().catch(report)
  }

  useEffect(() => {
    Promise.resolve()
      .then(takeLoginAnswer)
      .catch(report)
      .then(resume)
      .catch(report)
      .finally(() => setStarting(false))
  }, [])

  const notice = problem && (
    <p class="notice danger" role="alert">
      {problem}
    </p>
  )

  if (!client) {
    const canResume = Boolean(recall().tokens ?? recall().grant)
    return (
      <div class="card stack welcome">
        <div class="intro">
          <h1>{text.title}</h1>
          <p role="status">{starting ? text.loading : text.welcome}</p>
        </div>
        {notice}
        {!starting && (
          <button class="button primary" onClick={() => attempt(canResume ? resume : startSignIn)}>
            {canResume ? text.retry : text.signIn}
          </button>
        )}
      </div>
    )
  }

  return (
    <div class="playground">
      <header>
        <div>
          <h1>{text.title}</h1>
          <p class="hint">
            <code>{mcpUrl}</code> <span class="badge">MCP {client.getNegotiatedProtocolVersion()}</span>
          </p>
        </div>
        <button class="button small" onClick={() => attempt(() => signOut().then(() => leave()))}>
          {text.signOut}
        </button>
      </header>
      {notice}
      <Workbench client={client} />
      <Log exchanges={exchanges} onClear={() => setExchanges([])} />
    </div>
  )
}
