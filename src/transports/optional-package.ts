import { SetupError } from '../base/errors.js'

/** Loads what only one transport needs, and says how to install it if it is missing. */
export async function loadOptional<Module>(
  setting: string,
  packages: string[],
  load: () => Promise<Module>,
): Promise<Module> {
  try {
    return await load()
  } catch (cause) {
    if ((cause as NodeJS.ErrnoException).code !== 'ERR_MODULE_NOT_FOUND') throw cause
    const cure = `Run "npm install ${packages.join(' ')}", or unset ${setting}.`
    throw new SetupError(`${setting} needs a package that is not installed. ${cure}`, { cause })
  }
}
