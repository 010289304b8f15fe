import type { LoginFailure } from '../page-data.js'

export const en = {
  nav: { label: 'Site', playground: 'Playground', account: 'Account', docs: 'API' },
  demo: { title: 'Demo home', body: 'The devices are simulated. Sign in with:' },
  credentials: {
    project: 'Project',
    projectHint: 'The short name that your smart-home provider gave you.',
    email: 'Email',
    password: 'Password',
    failures: {
      missing_fields: 'Fill in every field to sign in.',
      wrong_password: 'The email or password is wrong. Use the same ones as in your smart-home app.',
      disabled: 'This account is disabled. Ask your smart-home provider to enable it.',
      throttled: 'Too many failed attempts. Wait before you try again.',
      cloud_unreachable: 'The smart-home cloud cannot be reached, so your password was not checked. Try again soon.',
      key_rejected: 'The smart-home cloud refused this server’s project key. Tell your provider: only they can fix it.',
      unknown_project: 'There is no project with that name. Check the spelling.',
    } satisfies Record<LoginFailure, string>,
    retryIn: (minutes: number): string => `You can try in ${minutes} ${minutes === 1 ? 'minute' : 'minutes'}.`,
  },
  login: {
    title: 'Sign in',
    heading: ['Connect ', ' to your home'],
    lead: 'It will be able to see and control your devices. It never sees your password.',
    rights: 'What it may do',
    readOnly: 'View only',
    readOnlyHint: 'It can see your devices, and change nothing.',
    allowUnlock: 'Allow unlocking',
    allowUnlockHint: 'It can unlock doors and open gates.',
    allow: 'Sign in and allow',
    deny: 'Cancel',
    returnTo: 'You will be sent back to',
    caution: 'Continue only if you started this yourself.',
  },
  message: {
    stale: {
      title: 'This sign-in page has expired',
      body: 'It was open too long, or has been used already. Go back to your assistant and start again from there.',
    },
    refused: {
      title: 'This request was refused',
      body: 'The app that sent you here made a request that cannot be accepted. Nothing was shared with it. Go back to your assistant and start again.',
    },
    unavailable: {
      title: 'Temporarily unavailable',
      body: 'The server cannot do this right now. Your connected assistants stay connected. Try again in a moment.',
    },
  },
}
