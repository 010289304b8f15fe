import { Type } from '@sinclair/typebox'
import { quote } from '../../home/answers/error-messages.js'
import { definePrompt } from '../define.js'
import { userSays } from '../schemas/prompt-text.js'

export const troubleshootDevice = definePrompt({
  name: 'troubleshoot_device',
  title: 'Troubleshoot a device',
  description: 'Find out why a device does not respond.',
  input: Type.Object({ device: Type.String({ description: 'Device name or uuid' }) }),
  complete: { device: (typed, { home }) => home.complete('device', typed) },
  run: ({ device }) =>
    userSays(
      `My device named ${quote(device)} is not working as it should.`,
      'Find it with get_home, and see whether it is online, infrared or low on battery.',
      'See with get_device_state when it last reported, and with get_device whether its hub (rootUuid) has the same trouble.',
      'Give me the likeliest cause and what to try. Ask me before you send it any command.',
    ),
})
