import type { JSX } from 'preact';
import { useLayoutEffect, useState } from 'preact/hooks';
import { DEMO_USER } from '../shared/demo-names';
import type { View } from '../shared/view';
import { useCell } from './cell';
import { FlashWarning } from './parts/flash-warning';
import { Icon } from './parts/icon';
import { StatusBar } from './parts/status-bar';
import { TopBar } from './parts/top-bar';
import { server } from './server';
import { SettingsDialog } from './settings/settings-dialog';
import { FinishStep } from './steps/finish';
import { InspectStep } from './steps/inspect';
import { SignalStep } from './steps/signal';
import { SpellStep } from './steps/spell';
import { StartStep } from './steps/start';
import type { Draft, Step, StepProps } from './steps/steps';
import { UserStep } from './steps/user';
import { Welcome } from './steps/welcome';

const PAGES: Record<Step | 'Welcome', (props: StepProps) => JSX.Element | null> = {
  Welcome,
  Signal: SignalStep,
  User: UserStep,
  Start: StartStep,
  Spell: SpellStep,
  Inspect: InspectStep,
  Finish: FinishStep,
};

export function Operator(): JSX.Element {
  const view = useCell(server.view);
  return view ? <Steps view={view} /> : <main class="connecting">Connecting to the speller…</main>;
}

function homeOf({ session, participant }: View): Step | 'Welcome' {
  if (session) return session.stage === 'finished' ? 'Finish' : 'Spell';
  return participant ? 'Welcome' : 'Signal';
}

function Steps({ view }: { view: View }): JSX.Element {
  const isConnected = useCell(server.isConnected);
  const home = homeOf(view);
  const [step, setStep] = useState(home);
  const [draft, setDraft] = useState<Draft>({ user: view.participant ? DEMO_USER : '' });
  const [showsSettings, setShowsSettings] = useState(false);
  useLayoutEffect(() => setStep(home), [home, view.session?.id]);
  const props = { view, draft, setDraft, goTo: setStep, openSettings: () => setShowsSettings(true) };
  const Page = PAGES[step];

  return (
    <div class="operator">
      <TopBar {...props} step={step} />
      <main id="main">
        {!isConnected && (
          <div class="notice error offline" role="alert">
            <Icon name="warning" />
            <p>
              The speller’s server is not answering. The text and the model are saved; start it again to go
              on.
            </p>
          </div>
        )}
        <div class="page" inert={!isConnected}>
          <Page {...props} />
        </div>
      </main>
      <StatusBar view={view} />
      {showsSettings && <SettingsDialog view={view} onClose={() => setShowsSettings(false)} />}
      <FlashWarning />
    </div>
  );
}
