import { counted } from '../operator/terminal.js'

/** The last three statuses are for assumptions about the cloud. `differs` counts as a warning. */
export type Status = 'ok' | 'warning' | 'failure' | 'holds' | 'differs' | 'not seen'

/**
 * The result of one check. Its texts may hold only constants, counts and project aliases, so that they are safe to
 * publish.
 */
export interface Finding {
  check: string
  status: Status
  message: string
  advice?: string
}

export interface Section {
  title: string
  findings: Finding[]
}

export const ok = (check: string, message: string): Finding => ({ check, status: 'ok', message })

export function warning(check: string, message: string, advice?: string): Finding {
  return { check, status: 'warning', message, advice }
}

export function failure(check: string, message: string, advice?: string): Finding {
  return { check, status: 'failure', message, advice }
}

export function tally(sections: Section[]): { failures: number; warnings: number } {
  const count = (...statuses: Status[]): number =>
    sections.flatMap(({ findings }) => findings).filter(({ status }) => statuses.includes(status)).length
  return { failures: count('failure'), warnings: count('warning', 'differs') }
}

export function linesOf(sections: Section[]): string[] {
  const { failures, warnings } = tally(sections)
  const row = (mark: string, text: string): string => `  ${mark.padEnd(10)}${text}`
  return [
    ...sections.flatMap(({ title, findings }) => [
      title,
      ...findings.flatMap(({ check, status, message, advice }) => [
        row(['failure', 'warning', 'differs'].includes(status) ? status.toUpperCase() : status, `${check}: ${message}`),
        ...(advice ? [row('', `→ ${advice}`)] : []),
      ]),
      '',
    ]),
    `${failures === 0 ? 'No failures' : counted(failures, 'failure')}, ${counted(warnings, 'warning')}.`,
  ]
}
