/** Each place inside `save_routine`'s arguments that takes the name or id of something in a home. */
export const placesInARoutine = {
  devices: (text) => ({ steps: [{ devices: [text], power: 'on' }] }),
  room: (text) => ({ steps: [{ room: text, power: 'off' }] }),
  except: (text) => ({ steps: [{ all: true, except: [text], power: 'off' }] }),
  scene: (text) => ({ steps: [{ scene: text }] }),
  notify: (text) => ({ steps: [{ notify: 'Xem', devices: [text] }] }),
  condition: (text) => ({ when: [{ device: text, state: 'power=on' }] }),
}
