import { Play } from 'lucide'
import type { VNode } from 'preact'
import { useEffect, useState } from 'preact/hooks'
import { Confirm } from '../shared/confirm.js'
import { Icon } from '../shared/icon.js'
import { messageOf } from '../shared/results.js'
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
  status: 'asking' | 'pending' | 'sent' | 'failed'
  reason?: string
}

export function Scenes({ location, hidden, onRun }: { location?: string; hidden: boolean; onRun: () => void }): VNode {
  const [scenes, setScenes] = useState<Scene[]>([])
  const [unreadable, setUnreadable] = useState(false)
  const [run, setRun] = useState<Run>()

  useEffect(() => {
    let current = true
    callTool<{ scenes: Scene[] }>('list_scenes', { location, limit: 200 }).then(
      (answer) => current && setScenes(answer.scenes),
      () => current && setUnreadable(true),
    )
    return () => {
      current = false
    }
  }, [location])

  function activate(scene: Scene): void {
    setRun({ scene, status: 'pending' })
    callTool('activate_scene', { scene: scene.uuid })
      .then(
        () => setRun({ scene, status: 'sent' }),
        (error: unknown) => setRun({ scene, status: 'failed', reason: messageOf(error) }),
      )
      .finally(onRun)
  }

  function choose(scene: Scene): void {
    if (run?.status === 'pending') return
    if (scene.opensDoor) setRun({ scene, status: 'asking' })
    else activate(scene)
  }

  const severalLocations = new Set(scenes.map((scene) => scene.location)).size > 1

  return (
    <section class="scenes" aria-label={text.scenes} hidden={hidden || (scenes.length === 0 && !unreadable)}>
      {unreadable && scenes.length === 0 && <p class="hint">{text.scenesUnreadable}</p>}
      <div class="actions">
        {scenes.map((scene) => (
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
        {run?.reason && (
          <p class="notice danger">
            <Reason of={run.reason} />
          </p>
        )}
      </div>
    </section>
  )
}
