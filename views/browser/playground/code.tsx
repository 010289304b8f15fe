import type { VNode } from 'preact'

const MAX_CHARACTERS = 100_000
/** A JSON string with the colon that makes it a key, or a number or keyword. */
const TOKEN = /("(?:[^"\\]|\\.)*":?|-?\d[\d.e+-]*|true|false|null)/
/** A list of numbers, such as a raw command. No string can hold its line break. */
const NUMBER_LIST = /\[\n[\s\d,.-]+\]/g

/** Shows JSON indented and coloured, and any other text as it is. */
export function Code({ source }: { source: string }): VNode {
  const json = indented(source)
  const whole = json ?? source
  const shown = whole.slice(0, MAX_CHARACTERS)
  return (
    <pre class="code" tabIndex={0}>
      {json ? shown.split(TOKEN).map((part, index) => (index % 2 ? <Token part={part} /> : part)) : shown}
      {shown.length < whole.length && '\n…'}
    </pre>
  )
}

function Token({ part }: { part: string }): VNode {
  return <span class={part.endsWith(':') ? 'key' : part.startsWith('"') ? 'string' : 'literal'}>{part}</span>
}

function indented(source: string): string | undefined {
  try {
    return JSON.stringify(JSON.parse(source), null, 2).replace(NUMBER_LIST, (list) =>
      list.replace(/\s/g, '').replaceAll(',', ', '),
    )
  } catch {
    return undefined
  }
}
