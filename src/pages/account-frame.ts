/** One sentence at the top of a page that says what came of a form. It shows once. */
export interface Banner {
  tone: 'good' | 'warning' | 'danger'
  text: string
}

/** What every account page is given, for its heading, its banner and its forms. */
export interface AccountFrame {
  email: string
  formToken: string
  banner?: Banner
}
