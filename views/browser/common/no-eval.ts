import { config } from 'zod/v4/core'

// Import this first. Zod tries `new Function` as the SDK builds its schemas, which a strict content policy reports.
config({ jitless: true })
