import { writeFileSync } from 'node:fs'
import { packagePath } from '../src/base/package.js'
import { referenceFiles } from './reference.js'

for (const [path, text] of Object.entries(await referenceFiles())) writeFileSync(packagePath(path), text)
