import { Type } from '@sinclair/typebox'
import { panelApp } from '../resources/panel-page.js'
import { defineTool } from '../define.js'
import { HomeOverview, HomeQuery } from '../schemas/overview.js'
import { readHome } from './get-home.js'

const { uri } = panelApp()

export const showPanel = defineTool({
  name: 'show_panel',
  title: 'Show the control panel',
  description: 'Show the user a panel to see and tap their devices. It returns the same data as get_home.',
  effect: 'read',
  input: Type.Pick(HomeQuery, ['location', 'room']),
  output: HomeOverview,
  meta: { ui: { resourceUri: uri }, 'openai/outputTemplate': uri },
  run: readHome,
})
