export const help = {
  title: 'Your home and your assistant',
  lead: 'Ask ChatGPT, Claude or another assistant to look after your smart home, in your own words. You stay in charge.',
  connect: {
    title: 'How to connect',
    add: 'In your assistant’s settings, look for “Connectors” or “Apps”, and add a new one.',
    paste: 'When it asks for an address, paste this:',
    local: 'This address works only for apps on this computer.',
    signIn: 'A sign-in page opens. Use the email and password of your smart-home app.',
    project: 'If it asks for a project, type the short name that your provider gave you.',
    rights: 'Tick “View only” if it should just look. Tick “Allow unlocking” only if it should open doors and gates.',
  },
  say: {
    title: 'What to say',
    lead: 'Use the names of your own rooms and devices.',
    groups: [
      {
        title: 'Now',
        examples: {
          lights: 'Turn off the living room lights.',
          undo: 'Undo that.',
          cool: 'Cool the living room to 25 degrees.',
          locked: 'Is the front door locked?',
          scene: 'Run the movie scene.',
        },
      },
      {
        title: 'Later',
        examples: {
          pump: 'Run the pump for 15 minutes.',
          daily: 'Close the curtain at 6 every evening.',
          when: 'When the door opens, turn on the porch light.',
          cancel: 'Cancel the pump’s timer.',
          past: 'What did you change today?',
        },
      },
      {
        title: 'Routines',
        examples: {
          sleep: 'At 10 every night, cool the bedroom to 26 degrees. Make it 28 at 1, and turn it off at 5.',
          dusk: 'Keep the bedside lamp at 30% from sunset until 22:30.',
          doorLeftOpen: 'Tell me when the door has been open for 5 minutes.',
          reading: 'When I say “reading”, set the floor lamp to 90%.',
          away: 'Pause all my routines for a week.',
        },
      },
    ] as { title: string; examples: Record<string, string> }[],
    doors: 'A door or gate opens only when you ask for it, or for its scene, by name. It never opens on a timer.',
  },
  sees: {
    title: 'What an assistant can see',
    points: [
      'Your homes, rooms, devices and scenes, with their names and details.',
      'What each device reports, such as on or off, the temperature, an open door or movement.',
      'Your schedules, and what assistants did in the last 30 days.',
      'The profile of your smart-home account, but never your password.',
    ],
    company: 'What it reads goes to the company that runs the assistant, like the rest of your chat.',
  },
  back: {
    title: 'How to take that back',
    devices: ['Keep a device to yourself', 'Hide it, or let assistants only look at it.'],
    routines: ['Pause or delete a routine', 'See what your home will do in the next seven days.'],
    account: ['Disconnect an assistant', 'It works at once. If you lose your phone, use “Disconnect all”.'],
    chats: 'Disconnecting does not erase old chats. Delete those in the assistant.',
  },
}
