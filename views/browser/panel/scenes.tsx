import { Play } from 'lucide'
import type { VNode } from 'preact'
import { useEffect, useState } from 'preact/hooks'
import { Confirm } from '../common/confirm.js'
import { Icon } from '../common/icon.js'
import { messageOf, ToolError } from '../common/results.js'
import { callTool } from './host.js'
import { Reason } from './reason.js'
import { text } from './texts.js'

interface Scene {
  uuid: string
  name: string
  location?: string
  opensDoor?: boolean
}

interface Run {
  scene: Scene
  status: 'asking' | 'pending' | 'sent' | 'unanswered' | 'failed'
  reason?: string
}

interface Props {
  location?: string
  /** When the home was last read. Scenes that could not be loaded are tried again then. */
  readAt?: Date
  hidden: boolean
  onRun: () => void
}

export function Scenes({ location, readAt, hidden, onRun }: Props): VNode {
  const [scenes, setScenes] = useState<Scene[]>()
  const [unreadable, setUnreadable] = useState(false)
  const [run, setRun] = useState<Run>()

  useEffect(() => {
    if (scenes) return
    callTool<{ scenes: Scene[] }>('list_scenes', { location, limit: 200 }).then(
      (answer) => setScenes(answer.scenes),
      () => setUnreadable(true),
    )
  }, [unreadable && readAt])

  function activate(scene: Scene): void {
    setRun({ scene, status: 'pending' })
    callTool('activate_scene', { scene: scene.uuid })
      .then(
        () => setRun({ scene, status: 'sent' }),
        (error: unknown) =>
          setRun({ scene, status: error instanceof ToolError ? 'failed' : 'unanswered', reason: messageOf(error) }),
      )
      .finally(onRun)
  }

  function choose(scene: Scene): void {
    if (run?.status === 'pending') return
    if (scene.opensDoor) setRun({ scene, status: 'asking' })
    else activate(scene)
  }

  const severalLocations = new Set(scenes?.map((scene) => scene.location)).size > 1

  return (
    <section class="scenes" aria-label={text.scenes} hidden={hidden || (scenes ? scenes.length === 0 : !unreadable)}>
      {!scenes && <p class="hint">{text.scenesUnreadable}</p>}
      <div class="actions">
        {scenes?.map((scene) => (
          <button
            key={scene.uuid}
            class="button small"
            aria-busy={run?.scene === scene && run.status === 'pending'}
            onClick={() => choose(scene)}
          >
            <Icon of={Play} />
            {scene.name}
            {severalLocations && <span class="hint">{scene.location}</span>}
          </button>
        ))}
      </div>
      {run?.status === 'asking' && (
        <Confirm
          question={text.askScene(run.scene.name)}
          yes={text.runScene}
          no={text.cancel}
          onAnswer={(agreed) => (agreed ? activate(run.scene) : setRun(undefined))}
        />
      )}
      <div role="status">
        {run?.status === 'sent' && <p class="hint">{text.sceneSent(run.scene.name)}</p>}
        {run?.status === 'unanswered' && <p class="notice warning">{text.statuses.unanswered}</p>}
        {run?.status === 'failed' && run.reason && (
          <p class="notice danger">
            <Reason of={run.reason} />
          </p>
        )}
      </div>
    </section>
  )
}
