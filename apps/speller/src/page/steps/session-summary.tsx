import type { JSX } from 'preact';
import type { Score, SessionView, View } from '../../shared/view';
import { decimal, percent } from '../format';
import { Card, Facts, Figures } from '../parts/layout';
import { languageName, STARTS } from '../settings/names';

export function ScoreFigures({ score }: { score: Score }): JSX.Element {
  return (
    <Figures
      figures={{
        Accuracy: percent(score.accuracy),
        'Characters a minute': decimal(score.charactersPerMinute),
        Selections: `${score.selections}`,
      }}
    />
  );
}

export function SessionCard({ view, session }: { view: View; session: SessionView }): JSX.Element {
  const { flashes, lateFlashes } = view.flashing;
  return (
    <Card title="Session">
      <Facts
        facts={{
          User: session.user,
          'Started with': STARTS[session.start],
          Pool: session.pool ?? 'None',
          Stream: view.amplifier?.stream.name ?? 'None',
          Language: languageName(view.settings.language),
          'Flashes on time': percent(flashes > 0 ? 1 - lateFlashes / flashes : null),
        }}
      />
    </Card>
  );
}
