import type { ComponentChildren, JSX } from 'preact';
import type { View } from '../../shared/view';
import { Notices } from './notices';

interface StepPageProps {
  readonly view: View;
  readonly title: string;
  readonly lead: string;
  readonly wide?: boolean;
  readonly action?: ComponentChildren;
  readonly children: ComponentChildren;
}

export function StepPage({ view, title, lead, wide, action, children }: StepPageProps): JSX.Element {
  return (
    <div class={wide ? 'step-page wide' : 'step-page'}>
      <div class="step-heading">
        <div>
          <h1>{title}</h1>
          <p class="muted">{lead}</p>
        </div>
        {action}
      </div>
      <Notices view={view} />
      {children}
    </div>
  );
}

interface CardProps {
  readonly title: string;
  readonly aside?: ComponentChildren;
  readonly class?: string;
  readonly children: ComponentChildren;
}

export function Card({ title, aside, class: extra = '', children }: CardProps): JSX.Element {
  return (
    <section class={`card ${extra}`}>
      <div class="card-heading">
        <h2>{title}</h2>
        {aside}
      </div>
      {children}
    </section>
  );
}

interface ChoiceProps {
  readonly group: string;
  readonly title: string;
  readonly detail?: string;
  readonly checked: boolean;
  readonly disabled?: boolean;
  readonly onChoose: () => void;
}

export function Choice({ group, title, detail, checked, disabled, onChoose }: ChoiceProps): JSX.Element {
  return (
    <label class="choice">
      <input type="radio" name={group} checked={checked} disabled={disabled} onChange={onChoose} />
      <span>
        <span class="choice-title">{title}</span>
        {detail && <span class="muted">{detail}</span>}
      </span>
    </label>
  );
}

export function Figures({ figures }: { figures: Record<string, string> }): JSX.Element {
  return (
    <dl class="figures">
      {Object.entries(figures).map(([name, value]) => (
        <div key={name}>
          <dt>{name}</dt>
          <dd>{value}</dd>
        </div>
      ))}
    </dl>
  );
}

export function Facts({ facts }: { facts: Record<string, string> }): JSX.Element {
  return (
    <dl class="facts">
      {Object.entries(facts).map(([name, value]) => (
        <div key={name}>
          <dt>{name}</dt>
          <dd>{value}</dd>
        </div>
      ))}
    </dl>
  );
}

/** A form's handler, which keeps the browser from loading another page. */
export function submitting(handle: () => void): (event: Event) => void {
  return (event) => {
    event.preventDefault();
    handle();
  };
}
