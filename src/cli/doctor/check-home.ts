import { isRecord } from '../../base/json.js'
import type { Project } from '../../base/project.js'
import type { RogoClient } from '../../rogo/client.js'
import type { Answer } from '../../rogo/request.js'
import { counted } from '../operator/terminal.js'
import { assumedAnswers, formOfNothingFound } from './assumed-answers.js'
import { assumedValues } from './assumed-values.js'
import { gatherEvidence, lists, type Evidence, type ListName } from './read-sample-home.js'
import { failure, ok, warning, type Finding, type Section } from './findings.js'
import { cloudFailure, nameOf } from './setup.js'
import { listUnknowns } from './unknown-attributes.js'
import { REPORT_IT } from './verdict.js'

export const assumptions = { ...assumedAnswers, ...assumedValues }

/** Checks the assumptions about the cloud with one household, in each project that knows its email. */
export async function checkHousehold(cloud: RogoClient, projects: Project[], email: string): Promise<Section[]> {
  if (projects.length === 0) {
    const advice = 'Set a key that the cloud takes, or give one in --project.'
    return [{ title: 'The household', findings: [failure('Email', 'There is no project to look in.', advice)] }]
  }
  const sections: Section[] = []
  for (const project of projects) {
    const title = `The household in ${nameOf(project)}`
    try {
      const userId = await cloud.project(project.apiKey).findUserId(email)
      if (userId) sections.push({ title, findings: judge(await gatherEvidence(cloud, project.apiKey, userId)) })
    } catch (error) {
      sections.push({ title, findings: [cloudFailure('Looking up the email', error)] })
    }
  }
  if (sections.length > 0) return sections
  const advice = "Give the email of an account in the project's app."
  return [{ title: 'The household', findings: [failure('Email', 'No project knows it.', advice)] }]
}

function judge(evidence: Evidence): Finding[] {
  const { answers, locationStates, devices, states } = evidence
  const faults = [
    ...Object.entries(lists).flatMap(([name, list]) => faultIn(answers[name as ListName], list)),
    ...locationStates.flatMap((answer) => faultIn(answer, { path: '/state', isNeeded: true })).slice(0, 1),
  ]
  const size = `${counted(devices.length, 'device')} and ${counted(states.length, 'state')} were read.`
  const emptyAdvice = "Try a home's owner: devices that are shared with a user are not supported."
  return [
    ...faults,
    devices.length > 0 ? ok('Records', size) : warning('Records', size, emptyAdvice),
    ...Object.entries(assumptions).map(([check, test]) => ({ check, ...test(evidence) })),
    ...listUnknowns(evidence),
  ]
}

function faultIn(answer: Answer, { path, isNeeded }: { path: string; isNeeded: boolean }): Finding[] {
  const { outcome, body } = answer
  const isOneRecord = isRecord(body) && ['uuid', 'userId', 'state'].some((field) => field in body)
  if (formOfNothingFound(answer) || Array.isArray(body) || isOneRecord) return []
  const message = outcome === 'ok' ? 'The answer is neither a list nor a record.' : `The read ended as ${outcome}.`
  const advice = `${isNeeded ? 'The gateway cannot show a home without this list.' : 'The gateway works without this list.'} If it lasts: ${REPORT_IT}`
  return [(isNeeded ? failure : warning)(`GET ${path}`, message, advice)]
}
