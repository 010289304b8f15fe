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
      'dispatch-and-envelope',
      'lifecycle',
      'mrtr-composition',
      'mrtr-input',
      'request-headers',
      'request-state-removal',
      'required-task-error',
      'status-notifications',
      'wire-fields',
    ]),
  },
}
