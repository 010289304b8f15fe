export const privacy = {
  title: 'Privacy',
  lead: 'This service connects the AI assistants that you choose to your smart home. This page says what it keeps about you, why, who receives it, for how long, and how to erase it.',
  operator: {
    title: 'Who runs this service',
    named: (name: string): string => `${name} runs this service, and is responsible for the data described here.`,
    unnamed: 'The operator of this server has not given their name. Ask your smart-home provider who it is.',
    contact: 'Contact:',
    policy: 'The operator’s own privacy policy',
  },
  stored: {
    title: 'What is stored, why, and for how long',
    lead: 'These records are encrypted. Your password is never stored: it goes to the smart-home cloud, which checks it. This service never receives your chats, only the requests that an assistant makes for you.',
    howLong: 'How long:',
    kinds: {
      connections: [
        'Connections',
        'Your user id, each assistant’s name, its rights and when it was last used, and a token from the smart-home cloud. They let an assistant act for you without your password.',
        'Until you disconnect the assistant, or it goes unused for 90 days. A note that you disconnected it stays for 400 days, so that no assistant can restart its routines.',
      ],
      choices: [
        'Your choices',
        'What you said each device is, its other names, and what assistants may do with it. Also each home’s time zone and place, which give routines their clock times, sunrise and sunset.',
        'Until you change them.',
      ],
      routines: [
        'Routines and timers',
        'Their names, devices, times, conditions and messages, and how their last runs went. They let your home do what you asked while no assistant is there.',
        'Until they finish or you delete them. If their assistant is disconnected, they are paused, and deleted 90 days later.',
      ],
      activity: [
        'Activity',
        'What assistants and routines did to which device, and when, so that you can check it.',
        '30 days.',
      ],
      notices: [
        'Notices',
        'The messages that your routines and this service sent you. For each phone that you sign up, its kind, its language, and its push address and keys.',
        'A notice stays for 30 days. A phone stays until you remove it, or press “Disconnect all”.',
      ],
      history: [
        'History',
        'What your devices reported, such as temperature, motion, and when a door opened. It can show when someone is at home, so it is off until you switch it on. Hidden devices are not recorded.',
        '30 days. Switching it off erases it.',
      ],
      signIns: [
        'Signing in',
        'Your email, and what you typed into a form that could not be saved. Also a coded form of your network address, which slows down anyone who guesses at your password. Cookies keep your place while you sign in, and none tracks you.',
        'Up to 30 minutes. The coded address stays for 30 days.',
      ],
    },
    logs: 'The server also writes logs, with network addresses, the ids of users and devices, and the commands that were sent. The operator decides how long logs and backups are kept.',
  },
  recipients: {
    title: 'Who receives it',
    points: [
      'The assistants that you connect, and the companies that run them, receive what they ask for: your profile in the smart-home app, the names and states of your homes, rooms and devices, and your routines, activity, notices and history. They receive nothing about a device that you hide. Their own privacy policies then apply.',
      'The smart-home cloud (Rogo) receives your email and password when you sign in, and every read and command.',
      'If you sign up a phone, the push service of its browser (Google, Apple, Mozilla or Microsoft) carries each notice. The text is encrypted for your phone, but the push service sees when a notice is sent and how large it is.',
      'The operator can read the stored data and the logs, to run the service and to help you.',
    ],
    nobodyElse: 'This software sends your data to nobody else. It has no advertising and no analytics.',
  },
  erase: {
    title: 'How to erase it',
    links: {
      account: ['Disconnect assistants', 'They lose their access at once.'],
      'account/routines': ['Delete routines', 'Or pause them.'],
      'account/homes': ['Remove a home’s place', 'Choose no city, and leave the coordinates empty.'],
      'account/notices': ['Remove a phone', 'It gets no more notices.'],
      'account/history': ['Switch history off', 'That erases what was recorded.'],
    },
    everything:
      'To see or erase everything that this service keeps about you, ask the operator, and give the email that you sign in with. That does not erase your smart-home account, the operator’s logs and backups, or your chats with an assistant.',
  },
}
