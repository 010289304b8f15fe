import type { Delivery, Topic } from '../../../notices/notice.js'
import { MAX_PHONES, type SignUpProblem } from '../../../notices/phone.js'

const topics: Record<Topic, [string, string]> = {
  ends: ['A timer cannot end', 'For example, a pump has not confirmed its “off” for two minutes.'],
  routines: ['A routine is stopped or paused', 'The gateway does this when a routine can no longer run.'],
  doors: ['An assistant opens a door', 'This includes gates and locks.'],
  assistants: ['A new assistant connects', 'You then learn if someone else has your password.'],
  battery: ['A battery is low', 'Only for a home whose history is switched on.'],
  offline: ['A device is offline for an hour', 'Only for a home whose history is switched on.'],
}

const deliveries: Record<Delivery, string> = {
  sent: 'Sent',
  queued: 'Not sent yet',
  no_phone: 'No phone was signed up',
  failed: 'Could not be sent',
  expired: 'Could not be sent within an hour',
}

const problems: Record<SignUpProblem, string> = {
  bad_endpoint: 'This browser gave no valid push address, so it was not signed up. Reload the page and try again.',
  unknown_push_service:
    'This browser uses a push service that this gateway does not allow. Try another browser, or tell the operator.',
  bad_keys: 'This browser gave no valid keys, so it was not signed up. Reload the page and try again.',
  too_many_phones: `You can sign up ${MAX_PHONES} phones at most. Remove one, then try again.`,
}

export const notices = {
  title: 'Notices',
  lead: 'Your routines and the gateway can send a message to your phone. Ask your assistant: “Tell me if the door stays open for 5 minutes.”',
  noAlarm: 'This is not an alarm system. A notice can come late, or not at all. Do not rely on it for anyone’s safety.',

  phones: 'Phones',
  noPhones: 'No phone is signed up, so notices are only listed on this page.',
  otherPhone: 'Phone or computer',
  thisPhone: 'This one',
  added: 'Signed up',
  remove: 'Remove',
  signUp: 'Sign this phone up',
  sendTest: 'Send a test',
  needsScript: 'Signing a phone up needs JavaScript. The rest of this page works without it.',
  hints: {
    unsupported: 'This browser cannot get notices here. On an iPhone or iPad, follow the steps below.',
    blocked:
      'Notifications from this site are not allowed. Allow them in the settings of the browser or phone, then try again.',
    failed:
      'The browser could not sign up with its push service. Check the connection, leave private browsing, and try again.',
  },
  iphone: 'On an iPhone or iPad',
  iphoneLead: 'Apple allows notices only from the Home Screen, on iOS 16.4 or later.',
  iphoneSteps: [
    'Open this page in Safari, tap Share, then Add to Home Screen.',
    'Open the new icon on the Home Screen, and sign in there.',
    'Tap “Sign this phone up”, and allow notifications.',
  ],

  recent: 'The last 30 days',
  none: 'There are no notices.',
  zone: (zone: string): string => `Times are in ${zone}.`,
  sentMeans: '“Sent” means that the phone’s push service took the notice.',
  deliveries,

  topicsTitle: 'Warnings from the gateway',
  topicsLegend: 'Tell me when',
  topicsHint: 'To stop a routine’s own notices, pause or delete the routine.',
  topics,
  save: 'Save',

  problems,
  banners: {
    signedUp: 'This phone is signed up. Send a test to check that notices reach it.',
    removed: 'That phone gets no more notices.',
    saved: 'Saved.',
    testQueued: 'A test is on its way to your phones.',
    testNeedsPhone: 'Sign a phone up first.',
    tooManyTests: 'You have sent many tests today. Try again tomorrow.',
    testFailed: 'The test could not be sent just now. Try again in a moment.',
  },
}
