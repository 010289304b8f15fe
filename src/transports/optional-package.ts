import { SetupError } from '../base/errors.js'

/** Loads the optional packages of a transport. If one is missing, the error says how to install it. */
export async function loadOptional<Module>(
  setting: string,
  packages: string[],
  load: () => Promise<Module>,
): Promise<Module> {
  try {
    return await load()
  } catch (cause) {
    if ((cause as NodeJS.ErrnoException).code !== 'ERR_MODULE_NOT_FOUND') throw cause
    const advice = `Run "npm install ${packages.join(' ')}", or unset ${setting}.`
    throw new SetupError(`${setting} needs a package that is not installed. ${advice}`, { cause })
  }
}
