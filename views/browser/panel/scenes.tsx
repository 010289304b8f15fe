import { Play } from 'lucide'
import type { VNode } from 'preact'
import { useEffect, useState } from 'preact/hooks'
import { Confirm } from '../common/confirm.js'
import { Icon } from '../common/icon.js'
import { callTool } from './host.js'
import type { Listing } from './listing.js'
import { mayHaveHappened, Reason } from './reason.js'
import { text } from './texts.js'

interface Scene {
  uuid: string
  name: string
  location?: string
  opensDoor?: boolean
}

/** The last scene that the user chose, and how far it has got. */
interface Activation {
  scene: Scene
  status: 'asking' | 'pending' | 'sent' | 'partly' | 'unanswered' | 'failed'
  error?: unknown
  endedAt?: number
}

/** A routine that runs on request is listed as a scene, and tells what became of each device. */
interface Answer {
  results?: { status: string }[]
  skipped?: unknown[]
}

const DONE = ['confirmed', 'already', 'sent', 'scheduled']

function allFollowed({ results = [], skipped = [] }: Answer): boolean {
  return skipped.length === 0 && results.every(({ status }) => DONE.includes(status))
}

export function Scenes({ listing, onRun }: { listing: Listing; onRun: () => void }): VNode {
  const [scenes, setScenes] = useState<Scene[]>()
  const [unreadable, setUnreadable] = useState(false)
  const [latest, setLatest] = useState<Activation>()
  const { query, readAt, overview } = listing
  const activation = latest?.endedAt && listing.hasOutlived(latest.endedAt) ? undefined : latest

  // Scenes that could not be loaded are tried again at each read of the home.
  useEffect(() => {
    if (scenes) return
    callTool<{ scenes: Scene[] }>('list_scenes', { location: query.location, limit: 200 }).then(
      (answer) => setScenes(answer.scenes),
      () => setUnreadable(true),
    )
  }, [unreadable && readAt])

  function end(scene: Scene, status: Activation['status'], error?: unknown): void {
    setLatest({ scene, status, error, endedAt: Date.now() })
  }

  function activate(scene: Scene): void {
    setLatest({ scene, status: 'pending' })
    callTool<Answer>('activate_scene', { scene: scene.uuid })
      .then(
        (answer) => end(scene, allFollowed(answer) ? 'sent' : 'partly'),
        (error: unknown) => end(scene, mayHaveHappened(error) ? 'unanswered' : 'failed', error),
      )
      .finally(onRun)
  }

  /** A dry run tells whether the scene may run, before the user is asked to confirm. */
  function checkAndAsk(scene: Scene): void {
    setLatest({ scene, status: 'pending' })
    callTool('activate_scene', { scene: scene.uuid, dryRun: true }).then(
      () => setLatest({ scene, status: 'asking' }),
      (error: unknown) => end(scene, 'failed', error),
    )
  }

  function choose(scene: Scene): void {
    if (activation?.status === 'pending') return
    if (scene.opensDoor) checkAndAsk(scene)
    else activate(scene)
  }

  const severalLocations = new Set(scenes?.map((scene) => scene.location)).size > 1
  const hasNothingToShow = scenes ? scenes.length === 0 : !unreadable
  const isFiltered = Boolean(query.name || query.room)

  return (
    <section class="scenes" aria-label={text.scenes} hidden={isFiltered || overview?.viewOnly || hasNothingToShow}>
      {!scenes && <p class="hint">{text.scenesUnreadable}</p>}
      <div class="actions">
        {scenes?.map((scene) => (
          <button
            key={scene.uuid}
            class="button small"
            aria-busy={activation?.scene === scene && activation.status === 'pending'}
            onClick={() => choose(scene)}
          >
            <Icon of={Play} />
            {scene.name}
            {severalLocations && <span class="hint">{scene.location}</span>}
          </button>
        ))}
      </div>
      {activation?.status === 'asking' && (
        <Confirm
          question={text.askScene(activation.scene.name)}
          yes={text.runScene}
          no={text.cancel}
          onAnswer={(agreed) => (agreed ? activate(activation.scene) : setLatest(undefined))}
        />
      )}
      <div role="status">{activation && <Outcome {...activation} />}</div>
    </section>
  )
}

function Outcome({ scene, status, error }: Activation): VNode | null {
  if (status === 'sent') return <p class="hint">{text.sceneSent(scene.name)}</p>
  if (status === 'partly') return <p class="notice warning">{text.scenePartlyDone(scene.name)}</p>
  if (status === 'unanswered') return <p class="notice warning">{text.statuses.unanswered}</p>
  if (status !== 'failed') return null
  return (
    <p class="notice danger">
      <Reason of={error} />
    </p>
  )
}
