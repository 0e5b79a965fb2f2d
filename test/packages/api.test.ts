import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { expect, test } from 'vitest';
import { libraries } from '../support/packages';

const printer = ts.createPrinter({ removeComments: true });

/** The declarations of a built entry and of the shared chunks that it imports, without comments or order. */
function declarationsOf(path, seen = new Set()) {
  if (seen.has(path)) return [];
  seen.add(path);
  const file = ts.createSourceFile(path, readFileSync(path, 'utf8'), ts.ScriptTarget.Latest);
  return file.statements.flatMap((statement) => {
    const from = statement.moduleSpecifier?.text;
    const chunk = from?.startsWith('.')
      ? declarationsOf(join(path, '..', from.replace(/\.js$/, '.d.ts')), seen)
      : [];
    if (ts.isImportDeclaration(statement)) return chunk;
    if (!ts.isExportDeclaration(statement))
      return printer.printNode(ts.EmitHint.Unspecified, statement, file);
    const isEntry = path === [...seen][0];
    return [
      ...chunk,
      ...(isEntry ? statement.exportClause.elements.map(({ name }) => `export ${name.text}`) : []),
    ];
  });
}

// After a deliberate change: npm test -- test/packages/api --update
test.each(libraries)(
  'the public API of @bsm/$name is the one on record',
  async ({ name, folder, manifest }) => {
    const report = Object.entries(manifest.exports).map(([subpath, entry]) => {
      const declarations = declarationsOf(join(folder, entry.import.types)).sort();
      const exported = declarations.filter((line) => line.startsWith('export '));
      const shapes = declarations.filter((line) => !line.startsWith('export '));
      return [`# ${join(manifest.name, subpath)}`, exported.join('\n'), ...shapes].join('\n\n');
    });
    await expect(`${report.join('\n\n')}\n`).toMatchFileSnapshot(`api/${name}.txt`);
  },
);
