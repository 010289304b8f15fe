// Preloaded into a server, it tells the benchmark what that process has used.
import process from 'node:process'

process.on('message', ({ collect }) => {
  if (collect) for (let pass = 0; pass < 3; pass++) globalThis.gc()
  const { user, system } = process.cpuUsage()
  const { heapUsed } = process.memoryUsage()
  process.send({
    cpuMicros: user + system,
    heapBytes: heapUsed,
    peakResidentBytes: process.resourceUsage().maxRSS * 1024,
  })
})
process.on('disconnect', () => process.exit())
