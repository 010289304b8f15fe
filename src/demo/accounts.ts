/** The simulated cloud's projects and logins. They are public, and open nothing but the simulator. */
export const demoProjects = {
  demo: { apiKey: 'demo-project-key-3f9c1a7e5b', name: 'Demo Home', accentColor: '#0f766e' },
  other: { apiKey: 'other-project-key-8d2e6c4a90', name: 'Other Brand', accentColor: '#b45309' },
}

export type DemoProject = keyof typeof demoProjects

export interface DemoAccount {
  project: DemoProject
  email: string
  password: string
}

export const DEMO_PASSWORD = 'demo-password'

function account(role: string, project: DemoProject = 'demo'): DemoAccount {
  return { project, email: `${role}@example.com`, password: DEMO_PASSWORD }
}

export const demoUsers = {
  demo: account('demo'),
  neighbour: account('neighbour'),
  twoHomes: account('two-homes'),
  empty: account('empty'),
  disabled: account('disabled'),
  otherProject: account('other-project', 'other'),
}

export const demoLogin = { email: demoUsers.demo.email, password: demoUsers.demo.password }

/** The user whom a device, a room or a home belongs to. */
export interface DemoOwner {
  readonly project: DemoProject
  readonly userId: string
}
