import type { Convergence } from '@bsm/bsm-model';
import type { JSX } from 'preact';
import { matchProbabilities, responseBands, scalpMaps, type Frame } from '../../plots';
import type { Inspection } from '../../shared/replies';
import { useCell } from '../cell';
import { counted } from '../format';
import { OwnWindowButton } from '../keyboard/keyboard-window';
import { Stage } from '../keyboard/stage';
import { KeyProbabilities } from '../parts/key-probabilities';
import { Card, Figures, StepPage } from '../parts/layout';
import { Plot } from '../parts/plot';
import { RunButton } from '../parts/run-button';
import { server } from '../server';
import type { StepProps } from './steps';

const COMPONENTS = 2;

function drawResponses({ findings, rate, start }: Inspection, frame: Frame): HTMLElement {
  return responseBands({ responses: findings.responses, rate, start, components: COMPONENTS }, frame);
}

function drawPatterns({ findings, channels }: Inspection, frame: Frame): HTMLElement {
  return scalpMaps({ channels, weights: findings.patterns, name: 'Pattern', components: COMPONENTS }, frame);
}

function drawMatches({ findings }: Inspection, frame: Frame): HTMLElement {
  return matchProbabilities(findings.matches, frame);
}

export function InspectStep({ view }: StepProps): JSX.Element {
  const inspection = useCell(server.inspection);
  const { flashing, session, participant } = view;
  const isOpen = session !== null && session.stage !== 'finished';
  const needsKeyboard = isOpen && !flashing.inOwnWindow;
  // A virtual participant can go on with a keyboard that is too small for a person.
  const hasMiniature = needsKeyboard && participant !== null && inspection !== null;
  const isHeld = needsKeyboard && !hasMiniature;
  const state = `The model after ${counted(session?.score.selections ?? 0, 'selection')}.`;
  return (
    <StepPage
      view={view}
      wide
      title="Inspect the model"
      lead={
        isHeld ? `${state} Flashing waits while you are here, unless the keyboard has its own window.` : state
      }
      action={isHeld ? <OwnWindowButton /> : <RunButton view={view} />}
    >
      {inspection ? (
        <div class="inspect">
          <Card title="Responses to a flash" class="responses">
            <Plot data={inspection} draw={drawResponses} />
          </Card>
          <Card title="Spatial patterns" class="patterns">
            <Plot data={inspection} draw={drawPatterns} />
          </Card>
          <Card title="Match with each source" class="matches">
            <Plot data={inspection} draw={drawMatches} />
          </Card>
          <div class="column">
            <ConvergenceCard {...inspection.findings.convergence} isBrief={hasMiniature} />
            {hasMiniature && <Stage view={view} />}
          </div>
          <KeyProbabilities view={view} />
        </div>
      ) : (
        <p class="card empty">There is no model to show until the calibration has been fitted.</p>
      )}
    </StepPage>
  );
}

function ConvergenceCard({
  rHat,
  effectiveSamples,
  converged,
  isBrief,
}: Convergence & { isBrief: boolean }): JSX.Element {
  if (effectiveSamples === 0)
    return (
      <Card title="Convergence" class="convergence">
        <p class="muted">This model was computed without sampling, so there is nothing to converge.</p>
      </Card>
    );
  return (
    <Card
      title="Convergence"
      class="convergence"
      aside={
        <span class={converged ? 'badge good' : 'badge bad'}>
          {converged ? 'Converged' : 'Not converged'}
        </span>
      }
    >
      <Figures
        figures={{ 'Worst R-hat': rHat.toFixed(3), 'Effective samples': effectiveSamples.toFixed(0) }}
      />
      {!isBrief && (
        <p class="muted">
          Several chains sample which sources match this user. An R-hat near 1 means that they agree, so that
          the match probabilities can be trusted.
        </p>
      )}
    </Card>
  );
}
