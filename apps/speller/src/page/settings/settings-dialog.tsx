import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { LAYOUTS } from '../../shared/layouts';
import { MAX_LAYOUT_LENGTH, RANGES } from '../../shared/limits';
import type { Settings } from '../../shared/settings';
import type { View } from '../../shared/view';
import { Dialog } from '../parts/dialog';
import { submitting } from '../parts/layout';
import { Notices } from '../parts/notices';
import { server } from '../server';
import { NumberField, SelectField } from './fields';
import { languageName, layoutName, SCHEDULES } from './names';

export function SettingsDialog({ view, onClose }: { view: View; onClose: () => void }): JSX.Element {
  const [initial] = useState(view.settings);
  const [settings, setSettings] = useState(initial);
  const [isSent, setIsSent] = useState(false);
  const change = (changes: Partial<Settings>): void => {
    setIsSent(false);
    setSettings((current) => ({ ...current, ...changes }));
  };
  const isInForce = Object.entries(settings).every(
    ([name, value]) => view.settings[name as keyof Settings] === value,
  );
  const save = (): void => {
    if (!isInForce) server.send({ type: 'settings', settings });
    setIsSent(true);
  };
  useEffect(() => server.send({ type: 'read-library' }), []);
  // It stays open if the server refuses the settings, so that they can be corrected.
  useEffect(() => (isSent && isInForce ? onClose() : undefined), [isSent, isInForce]);

  const number = (name: keyof typeof RANGES, label: string, step?: number): JSX.Element => (
    <NumberField
      label={label}
      initial={initial[name]}
      range={RANGES[name]}
      step={step}
      onValue={(value) => change({ [name]: value })}
    />
  );
  const presets = Object.entries(LAYOUTS).map(([name, layout]) => [layout, name] as const);
  const languages = [...new Set(['en', ...view.library.languages, null])];

  return (
    <Dialog title="Settings" wide onClose={onClose}>
      <form class="settings" onSubmit={submitting(save)}>
        <fieldset>
          <legend>Keyboard</legend>
          <SelectField
            label="Layout"
            value={settings.layout}
            options={layoutName(settings.layout) ? presets : [...presets, [settings.layout, 'Your own']]}
            onValue={(layout) => change({ layout })}
          />
          <SelectField
            label="Language"
            value={settings.language}
            options={languages.map((language) => [language, languageName(language)])}
            onValue={(language) => change({ language })}
          />
          <p class="muted span-2">
            For another language, put a long text in it, such as <code>de.txt</code>, in the data folder’s{' '}
            <code>languages</code>.
          </p>
          <label class="field span-4">
            Keys, with / between rows
            <input
              class="mono"
              required
              spellcheck={false}
              value={settings.layout}
              maxLength={MAX_LAYOUT_LENGTH}
              onInput={(event) => change({ layout: event.currentTarget.value })}
            />
          </label>
        </fieldset>
        <fieldset>
          <legend>Flashes</legend>
          <SelectField
            label="Schedule"
            value={settings.schedule}
            options={Object.entries(SCHEDULES) as [Settings['schedule'], string][]}
            onValue={(schedule) => change({ schedule })}
          />
          {number('flashMs', 'Lit (ms)')}
          {number('gapMs', 'Dark (ms)')}
          {number('pauseMs', 'Between selections (ms)')}
          {number('delayMs', 'Display delay (ms)')}
          <label class="check span-2">
            <input
              type="checkbox"
              checked={settings.photodiodePatch}
              onChange={(event) => change({ photodiodePatch: event.currentTarget.checked })}
            />
            Show the photodiode patch
          </label>
        </fieldset>
        <fieldset>
          <legend>Decisions</legend>
          {number('confidence', 'Confidence to type', 0.001)}
          {number('minSequences', 'Fewest sequences')}
          {number('maxSequences', 'Most sequences')}
          {number('calibrationSequences', 'Calibration sequences')}
        </fieldset>
        {isSent && (
          <Notices view={{ ...view, messages: view.messages.filter(({ tone }) => tone === 'error') }} />
        )}
        <div class="actions">
          <button type="button" onClick={onClose}>
            Cancel
          </button>
          <button type="submit" class="primary">
            Save
          </button>
        </div>
      </form>
    </Dialog>
  );
}
