const NO_SAMPLING = "No tool asks the client's model for text."
const NO_ELICITATION = 'No tool asks the user for input. An ambiguous request is refused with the choices.'
const NO_INPUT_REQUESTS = 'No tool needs sampling, elicitation or roots, so none answers "input required".'
const NO_TASKS = 'The tasks extension is not offered. A call ends within its own request.'
const NO_RESUMPTION = 'Streams cannot be resumed. A call that sends no notification is answered as JSON.'

const because = (reason: string, prefix: string, names: string[]) =>
  Object.fromEntries(names.map((name) => [prefix + name, reason]))

/** By revision, the reason why a `scenario` or one `scenario:check` does not pass. Each is a capability left unused. */
export const expectedFailures: Record<string, Record<string, string>> = {
  '2025-11-25': {
    'tools-call-sampling': NO_SAMPLING,
    'tools-call-elicitation': NO_ELICITATION,
    'elicitation-sep1034-defaults': NO_ELICITATION,
    'elicitation-sep1330-enums': NO_ELICITATION,
    'server-sse-polling': NO_RESUMPTION,
  },
  '2026-07-28': {
    'server-stateless:sep-2575-server-rejects-undeclared-capability': NO_SAMPLING,
    'server-stateless:sep-2575-missing-capability-http-400': NO_SAMPLING,
    'server-stateless:sep-2575-http-server-no-independent-requests-on-stream': NO_ELICITATION,
    ...because(NO_INPUT_REQUESTS, 'input-required-result-', [
      'basic-elicitation',
      'basic-list-roots',
      'basic-sampling',
      'capability-check',
      'ignore-extra-params',
      'missing-input-response',
      'multi-round',
      'multiple-input-requests',
      'non-tool-request',
      'request-state',
      'result-type',
      'tampered-state',
    ]),
    ...because(NO_TASKS, 'tasks-', [
      'capability-negotiation',
      'mrtr-composition',
      'mrtr-input',
      'request-state-removal',
      'required-task-error',
      'status-notifications',
      'wire-fields',
    ]),
    // The other checks of these three call an ordinary tool, and must pass.
    ...because(NO_TASKS, 'tasks-dispatch-and-envelope:', [
      'sep-2663-durable-create-strong-consistency',
      'sep-2663-tasks-get-invalid-task-id-32602',
      'tasks-immediate-result-shortcut',
      'tasks-result-type-complete-on-non-task-responses',
      'tasks-server-directed-creation-no-hint',
    ]),
    ...because(NO_TASKS, 'tasks-lifecycle:', [
      'sep-2663-cancel-ack-empty-result',
      'sep-2663-result-type-task-on-create',
      'sep-2663-tasks-get-status-completed',
      'sep-2663-tasks-get-status-failed',
      'sep-2663-tasks-get-status-working',
      'sep-2663-tool-error-uses-completed-status',
      'tasks-cancel-terminal-idempotent-ack',
    ]),
    ...because(NO_TASKS, 'tasks-request-headers:', [
      'sep-2663-routing-headers-accepted-on-tasks-get',
      'sep-2663-server-rejects-mismatched-mcp-name-on-tasks-get',
    ]),
  },
}
