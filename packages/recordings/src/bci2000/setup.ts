import type { Keyboard, NoticeOptions, SpellerSetup } from '@bsm/core';
import type { Parameters, Table } from './parameters';

const COMMANDS = new Map([
  ['<bs>', '<backspace>'],
  ['<dw>', '<delete-word>'],
  ['<sleep>', '<pause>'],
]);

/** A command that we lack keeps its name, in lower case. */
function symbolOf(entry: string): string {
  if (!/^<.+>$/.test(entry)) return entry.replaceAll(' ', '_');
  const command = entry.toLowerCase();
  return COMMANDS.get(command) ?? command.replace(/(?!^)[^a-z0-9]+(?!$)/g, '-');
}

/** Each row of the table is a key: what it shows, then what it enters. */
function symbolsOf(targets: Table): string[] {
  return targets.map((target) => {
    const [shown, entered] = target.map((cell) => (typeof cell === 'string' ? cell : ''));
    return symbolOf(entered || shown || '<none>');
  });
}

function keyboardOf(
  fileName: string,
  parameters: Parameters,
  { onNotice }: NoticeOptions,
): Keyboard | undefined {
  const definitions = parameters.table('TargetDefinitions');
  if (definitions.length === 0) return undefined;

  const menus = definitions.map((row) => row[0]).filter((cell) => typeof cell !== 'string');
  const menu = menus.length > 1 ? Number(parameters.text('FirstActiveMenu') ?? 1) - 1 : 0;
  const symbols = symbolsOf(menus.length > 0 ? (menus[menu] ?? []) : definitions);
  const rows = Number(parameters.list('NumMatrixRows')[menu]);
  const columns = Number(parameters.list('NumMatrixColumns')[menu]);

  if (
    ![rows, columns].every((size) => Number.isInteger(size) && size > 0) ||
    rows * columns !== symbols.length
  ) {
    onNotice?.({
      code: 'skipped-content',
      message: `The keys in the header of ${fileName} do not fill its rows and columns, so its keyboard was left out.`,
    });
    return undefined;
  }
  if (menus.length > 1) {
    onNotice?.({
      code: 'assumption',
      message: `${fileName} defines ${menus.length} keyboards; the one that the run started with is used throughout.`,
    });
  }
  return { rows, columns, symbols };
}

/** In free spelling, `TextToSpell` and any target marks are left over from an earlier run. */
export function isFreeSpelling(parameters: Parameters): boolean {
  return (parameters.text('InterpretMode') ?? parameters.text('OnlineMode')) === '1';
}

export function spellerSetup(
  fileName: string,
  parameters: Parameters,
  hasPhases: boolean,
  options: NoticeOptions,
): SpellerSetup {
  const keyboard = keyboardOf(fileName, parameters, options);
  const copying = parameters.text('InterpretMode') !== '0' && !isFreeSpelling(parameters);
  const entries = (copying && parameters.text('TextToSpell')?.match(/<[^<>]+>|./gsu)) || [];
  const sequences = Number(parameters.text('NumberOfSequences'));
  return {
    codeOrder: 'rows-first',
    ...(keyboard && { keyboard }),
    ...(entries.length > 0 && { text: entries.map(symbolOf).join('') }),
    ...(!hasPhases && Number.isInteger(sequences) && sequences > 0 && { sequencesPerTrial: sequences }),
  };
}
