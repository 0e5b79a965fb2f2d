import type { JSX } from 'preact';
import { isAvailable, isDone, STEPS, type StepProps } from '../steps/steps';
import { Icon } from './icon';

export function TopBar({ view, draft, goTo, openSettings, step }: StepProps & { step: string }): JSX.Element {
  return (
    <header class="top-bar">
      <div class="brand">
        <img src="/icon.svg" alt="" width="28" height="28" />
        BSM Speller
        {view.participant && <span class="badge simulated">Simulated demo</span>}
      </div>
      <nav aria-label="Steps">
        <ol>
          {STEPS.map((name, index) => (
            <li key={name}>
              <button
                aria-current={name === step ? 'step' : undefined}
                disabled={!isAvailable(name, view, draft)}
                onClick={() => goTo(name)}
              >
                <span
                  class={isDone(name, view, step) ? 'step-number done' : 'step-number'}
                  aria-hidden="true"
                >
                  {isDone(name, view, step) && name !== step ? <Icon name="check" /> : index + 1}
                </span>
                {name}
              </button>
            </li>
          ))}
        </ol>
      </nav>
      <button class="quiet" onClick={openSettings}>
        <Icon name="settings" /> Settings
      </button>
    </header>
  );
}
