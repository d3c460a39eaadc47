// Each scenario has a new window and its own copy of the bundled schemas.

import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import * as fs from 'node:fs';
import * as path from 'node:path';

import { SUGGESTED } from './driver';
import type { Editor } from './driver';

const ARM = 'schemas/modules/effectivity/arm.exp';
const TABLE = 'schemas/modules/effectivity/mapping.yaml';
const ERROR = '.squiggly-error';
const LANGUAGE = '[id="status.editor.mode"]';

const TAG_ARM = 'SCHEMA Tag_arm;\nTYPE tagged_item = EXTENSIBLE SELECT; END_TYPE;\nENTITY Tag; item : tagged_item; END_ENTITY;\nEND_SCHEMA;\n';
const TAG_MIM = TAG_ARM.replace('Tag_arm', 'Tag_mim').replace('Tag;', 'tag;');
const TAG_TABLE = 'ae:\n- {entity: Tag, aimelt: tag, aa: [{attribute: item, assertion_to: tagged_item, refpath: tag.item -> tagged_item}]}\n';

const shop = (from: string, type: string): string =>
  `SCHEMA shop;\nUSE FROM ${from};\nENTITY offer;\n  valid : ${type};\nEND_ENTITY;\nEND_SCHEMA;\n`;

const example = (schema: string): string =>
  "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION((''),'2;1');\nFILE_NAME('','',(''),(''),'','','');\n" +
  `FILE_SCHEMA(('${schema}'));\nENDSEC;\nDATA;\n#1=BOX(3,$);\n#2=BOX(21,#1);\nENDSEC;\nEND-ISO-10303-21;\n`;

export const scenarios: Record<string, (editor: Editor) => Promise<void>> = {
  async 'hover shows the mapping of start_bound'(editor) {
    await editor.open(ARM);
    await editor.sees('.codelens-decoration', /\w/);
    await editor.goTo(8, 5);
    const text = await (await editor.hover('effectivity_start_date')).innerText();
    assert.match(text, /dated_effectivity\.effectivity_start_date\s->\sdate_time_or_event_occurrence/);
    for (const target of ['Calendar_date', 'Date_time', 'Event']) assert.match(text, new RegExp(`${target}.*verified`));
    assert.doesNotMatch(text, /\\|file:|&\w+;/);
    await editor.coloursDiffer('.monaco-hover', 'start_bound', 'date_or_event');
  },

  async 'hover tells a broken clause from a verified one'(editor) {
    editor.replace(TABLE, '{date_time_or_event_occurrence = event_occurrence}', '{date_time_or_event_occurrence = date}');
    await editor.open(ARM);
    await editor.goTo(8, 5);
    const text = await (await editor.hover('broken')).innerText();
    assert.match(text, /Calendar_date.*✓ verified[^]*Event.*✗ broken/);
    assert.match(text, /ends at date, but Event maps to event_occurrence/);
  },

  async 'a link in a hover and a lens lead to their files'(editor) {
    await editor.open(ARM);
    await (await editor.sees('.codelens-decoration a')).click();
    await editor.isAt('mapping.yaml', 3);
    await editor.goTo(10, 18);
    const hover = await editor.hover('effectivity_start_date');
    await hover.getByText('effectivity_start_date').first().click();
    await editor.sees('.tab.active', 'effectivity_schema.exp');
    await editor.line('effectivity_start_date :');
  },

  async 'definition jumps across files'(editor) {
    await editor.open(ARM);
    await editor.goTo(8, 20);
    await editor.press('F12');
    await editor.isAt('event_arm.exp', 7);
    await editor.line('TYPE date_or_event');
  },

  async 'definition jumps from a lone file into a bundled schema'(editor) {
    editor.write('lone/SHOP.EXP', shop('Effectivity_arm', 'Dated_effectivity'));
    await editor.open('lone/SHOP.EXP');
    await editor.goTo(4, 14);
    await editor.press('F12');
    await editor.isAt('arm.exp', 6);
    await editor.line('ENTITY Dated_effectivity');
    await editor.sees('.monaco-breadcrumbs', '.cache');
  },

  async 'a baseline hides the old findings'(editor) {
    editor.write('schemas/old.exp', shop('Effectivity_arm', 'Dated_efectivity'));
    await editor.open('schemas/old.exp');
    await editor.sees(ERROR);
    await editor.command('EXPRESS: Accept Present Findings in a Baseline');
    await editor.seesNo(ERROR);
    await editor.holds('schemas/express.toml', /^baseline = /);
  },

  async 'the long form opens, explains an item, and leads back'(editor) {
    editor.write('stock.exp', 'SCHEMA stock;\nENTITY item; END_ENTITY;\nENTITY part SUBTYPE OF (item); END_ENTITY;\nEND_SCHEMA;');
    editor.write('shop.exp', shop('stock (part)', 'part'));
    await editor.open('shop.exp');
    await editor.command('EXPRESS: Open the Long Form');
    await editor.line('SCHEMA shop_LF');
    await editor.goTo(11, 9);
    await editor.command('EXPRESS: Why Is This in the Long Form?');
    await editor.sees('.quick-input-list', /the entity `part` needs `item`/);
    await editor.press('Escape', 'F12');
    await editor.isAt('stock.exp', 2);
  },

  async 'an empty select stops the long form, unless it is kept empty'(editor) {
    editor.write('shop.exp', 'SCHEMA shop;\nTYPE any = EXTENSIBLE SELECT; END_TYPE;\nENTITY kit; x : any; END_ENTITY;\nEND_SCHEMA;');
    await editor.open('shop.exp');
    await editor.command('EXPRESS: Open the Long Form');
    await (await editor.sees('.notification-toast .monaco-button', 'Keep Them Empty')).click();
    await editor.line('SCHEMA shop_LF');
  },

  async 'an example is validated with its schema, and a foreign one is left alone'(editor) {
    const entity = 'ENTITY box; size : INTEGER; lid : OPTIONAL box;\nDERIVE twice : INTEGER := 2 * size;\nWHERE WR1: size > 5;\nEND_ENTITY;';
    editor.write('schemas/kit.exp', `SCHEMA kit;\n${entity}\nEND_SCHEMA;\n`);
    editor.write('schemas/part.stp', example('KIT'));
    editor.write('schemas/foreign.stp', example('NO_SUCH_SCHEMA'));

    await editor.launch('schemas/foreign.stp');
    await (await editor.sees('.explorer-item', 'part.stp')).click();
    await editor.sees(LANGUAGE, 'EXPRESS Exchange File');
    await editor.coloursDiffer('.view-lines', 'BOX', 'ENDSEC');
    await editor.sees(ERROR);
    await editor.goTo(8, 2);
    await editor.hover(/violates .box\.WR1[^]*kit\.exp/);
    await editor.goTo(9, 5);
    await editor.hover(/twice = 42/);

    await editor.goTo(9, 12);
    await editor.press('F12');
    await editor.isAt('part.stp', 8);
    await editor.goTo(8, 5);
    await editor.press('F12');
    await editor.isAt('kit.exp', 2);

    await editor.goTo(4, 19);
    await editor.type('2');
    await editor.line('size > 25');
    await editor.problem(/#2 violates/);

    await (await editor.sees('.explorer-item', 'foreign.stp')).click();
    await editor.line('NO_SUCH_SCHEMA');
    await editor.sees(LANGUAGE, 'Plain Text');
  },

  async 'an error appears on typing and clears on undo'(editor) {
    await editor.open(ARM);
    await editor.goTo(8, 30);
    await editor.seesNo(ERROR);
    await editor.type('x');
    await editor.sees(ERROR);
    await editor.hover(/unknown type .date_or_eventx/);
    await editor.press('Escape', 'Control+z');
    await editor.line('start_bound : date_or_event;');
    await editor.seesNo(ERROR);
  },

  async 'a quick fix corrects a name'(editor) {
    editor.replace(ARM, 'start_bound : date_or_event', 'start_bound : date_or_evnt');
    await editor.open(ARM);
    await editor.sees(ERROR);
    await editor.goTo(8, 20);
    await editor.quickFix(/date_or_event/);
    await editor.line('start_bound : date_or_event;');
    await editor.seesNo(ERROR);
  },

  async 'completion offers a type, and imports it'(editor) {
    editor.write('schemas/shop.exp', shop('Time_interval_arm', 'STRING'));
    await editor.open('schemas/shop.exp');
    await editor.goTo(4, 11);
    await editor.press('Control+Shift+ArrowRight');
    await editor.type('Dated_eff');
    await editor.sees('.suggest-widget .monaco-list-row.focused', 'Dated_effectivity');
    await editor.press('Enter');
    await editor.line('valid : Dated_effectivity;');
    await editor.line('USE FROM Effectivity_arm');
    await editor.seesNo(ERROR);
  },

  async 'rename reaches the mapping table'(editor) {
    await editor.open(ARM);
    await editor.goTo(8, 5);
    await editor.press('F2');
    await (await editor.sees('.rename-box input')).fill('first_day');
    await editor.press('Enter');
    await editor.line('first_day : date_or_event;');
    await (await editor.sees('.codelens-decoration a')).click();
    await editor.line('attribute: first_day');
  },

  async 'the diagram follows edits and the cursor, and a click jumps'(editor) {
    await editor.open(ARM);
    await editor.command('View: Toggle Primary Side Bar Visibility');
    await editor.command('EXPRESS: Open Diagram to the Side');
    const preview = editor.webview();
    await preview.locator('.box', { hasText: 'Serial_effectivity' }).click();
    await editor.line('ENTITY Serial_effectivity');
    await preview.locator('.current', { hasText: 'Serial_effectivity' }).waitFor();
    await editor.goTo(8, 14);
    await editor.type('s');
    await preview.locator('.current', { hasText: 'start_bounds' }).waitFor();

    const width = async (): Promise<number> => (await preview.locator('svg').boundingBox())?.width ?? 0;
    const before = await width();
    await preview.getByLabel('Zoom in').click();
    assert.ok((await width()) > before);
    await preview.getByText('Export').click();
    await editor.sees('.quick-input-list .monaco-list-row', '..');
    await (await editor.sees('.quick-input-widget .monaco-button', 'OK')).click();
    await editor.retry(() => editor.holds('schemas/modules/effectivity/Effectivity_arm.svg', /<svg[^]*start_bounds/));
    await preview.getByLabel('Level').selectOption('schema');
    await preview.locator('.box', { hasText: 'Time_interval_arm' }).waitFor();
    await preview.getByLabel('Level').selectOption('entity');
    await preview.locator('.current', { hasText: 'start_bounds' }).waitFor();
  },

  async 'a large schema is paged, a page reference is followed, and all pages are exported'(editor) {
    const entities = Array.from({ length: 30 }, (_, n) => `ENTITY e${n}; name : STRING; next : e${(n + 1) % 30}; END_ENTITY;`);
    editor.write('large/arm.exp', ['SCHEMA Ring_arm;', ...entities, 'END_SCHEMA;'].join('\n'));
    await editor.open('large/arm.exp');
    await editor.command('EXPRESS: Open Diagram to the Side');
    const preview = editor.webview();
    const showsPage = (page: number): Promise<void> => preview.locator('#number', { hasText: new RegExp(`^${page} /`) }).waitFor();
    await showsPage(2);
    await preview.getByText('Fit').click();
    await preview.locator('[data-page="3"]').first().click();
    await showsPage(3);
    await preview.getByLabel('Previous page').click();
    await showsPage(2);
    await (await editor.line('SCHEMA Ring_arm')).click();
    await editor.goTo(29, 9);
    await preview.locator('.current', { hasText: 'e27' }).waitFor();
    await preview.getByText('Export all').click();
    await editor.chooseFolder(path.join(editor.root, 'large'), 'OK');
    await editor.line('image::armexpg1.svg');
    await editor.holds('large/armexpg3.svg', /<a href="1">/);
  },

  async 'a declaration moves, and the changes since a revision lead to it'(editor) {
    editor.write('schemas/stock.exp', 'SCHEMA stock;\nENTITY part; END_ENTITY;\nEND_SCHEMA;\n');
    editor.write('schemas/shop.exp', shop('stock', 'part'));
    const commit = '-c user.name=test -c user.email=test@example.org commit -qm one';
    for (const words of ['init -q', 'add .', commit]) execFileSync('git', words.split(' '), { cwd: path.join(editor.root, 'schemas') });
    await editor.open('schemas/shop.exp');
    await editor.goTo(3, 9);
    await editor.command('EXPRESS: Move Declaration to Schema...');
    await editor.answer('To which schema?', 'stock');
    await editor.sees('.notification-toast', 'Moved');
    await editor.command('EXPRESS: Show Changes Since...');
    await editor.answer('Since which', 'HEAD');
    await (await editor.sees('.quick-input-list .monaco-list-row', /compatible: added ENTITY offer in stock: moved from/)).click();
    await editor.isAt('stock.exp', 4);
  },

  async 'the diagram can be dragged, and takes the colours of a light theme'(editor) {
    editor.write('schemas/.vscode/settings.json', '{"workbench.colorTheme": "Default Light Modern"}');
    await editor.open(ARM);
    await editor.command('EXPRESS: Open Diagram to the Side');
    const preview = editor.webview();
    const box = preview.locator('.box', { hasText: 'Serial_effectivity' });
    await box.hover();
    const before = await box.boundingBox();
    assert.ok(before);
    await editor.dragDown(before.x + before.width / 2, before.y + before.height / 2, 100);
    await editor.retry(async () => assert.ok(((await box.boundingBox())?.y ?? 0) > before.y + 50));
    const paper = (): Promise<string> => preview.locator('.paper').first().evaluate(it => getComputedStyle(it).fill);
    await editor.retry(async () => assert.equal(await paper(), 'rgb(255, 255, 255)'));
  },

  async 'mapping.yaml has findings and stays YAML'(editor) {
    editor.replace(TABLE, 'dated_effectivity <= effectivity', 'dated_effectivity <= efectivity');
    await editor.open(TABLE);
    await editor.sees(ERROR);
    await editor.problem(/efectivity.*mapping-unknown-name/);
    await editor.sees('[id="status.editor.mode"]', 'YAML');
    await editor.coloursDiffer('.view-lines', 'effectivity_start_date', 'date_time_select');
  },

  async 'module.xml has findings and stays XML'(editor) {
    editor.write('schemas/shop/arm.exp', 'SCHEMA Shop_arm;\nENTITY Offer;\nEND_ENTITY;\nEND_SCHEMA;\n');
    editor.write('schemas/shop/mim.exp', 'SCHEMA Shop_mim;\nENTITY offer;\nEND_ENTITY;\nEND_SCHEMA;\n');
    const table = '<mapping_table>\n<ae entity="Offer"><aimelt>ofer</aimelt></ae>\n</mapping_table>';
    editor.write('schemas/shop/module.xml', `<module name="shop">\n${table}\n</module>\n`);
    await editor.open('schemas/shop/module.xml');
    await editor.problem(/ofer.*mapping-unknown-name/);
    await editor.sees('[id="status.editor.mode"]', 'XML');
  },

  async 'typing a path in module.xml is left alone, and other XML keeps Emmet'(editor) {
    editor.write('schemas/shop/arm.exp', 'SCHEMA Shop_arm;\nENTITY Offer;\nEND_ENTITY;\nEND_SCHEMA;\n');
    editor.write('schemas/shop/mim.exp', 'SCHEMA Shop_mim;\nENTITY a; name : STRING; END_ENTITY;\nENTITY offer SUBTYPE OF (a); END_ENTITY;\nEND_SCHEMA;\n');
    const table = '<mapping_table><ae entity="Offer"><aimelt>offer</aimelt><refpath>\n\n</refpath></ae></mapping_table>';
    editor.write('schemas/shop/module.xml', `<module name="shop">${table}</module>\n`);
    editor.write('schemas/other.xml', '<page>\n\n</page>\n');
    await editor.open('schemas/shop/module.xml');
    await editor.sees('[id="status.editor.mode"]', 'STEP module');
    await editor.goTo(2, 1);
    await editor.type('offer <=');
    await editor.sees(SUGGESTED, /^a/);
    await editor.accept(/^a/);
    await editor.type('\na.name');
    await editor.sees(SUGGESTED, 'name');
    await editor.type("\n{a.name = 'x'}\n");
    await editor.save('schemas/shop/module.xml', /\noffer &lt;= a\na\.name\n\{a\.name = 'x'\}\n\n<\/refpath>/);
    await (await editor.sees('.explorer-item', 'other.xml')).click();
    await editor.line('<page>');
    await editor.goTo(2, 1);
    await editor.type('a.name');
    await editor.sees(SUGGESTED, 'Emmet');
  },

  async 'a module is made key by key'(editor) {
    editor.write('schemas/modules/tag/arm.exp', TAG_ARM);
    editor.write('schemas/modules/tag/mim.exp', TAG_MIM);
    editor.write('schemas/modules/tag/mapping.yaml', TAG_TABLE);
    await editor.open(ARM);
    await editor.command('EXPRESS: New Module...');
    await editor.answer('Its name', 'kit');
    await editor.answer('Its part number', '9001');
    await editor.line('SCHEMA Kit_arm');
    await editor.goTo(2, 1);
    await editor.typeSlowly('\nTYPE kit_tagged = SELECT BASED_ON tagg');
    await editor.accept(/^tagged_item/);
    await editor.typeSlowly(' WITH (Kit); END_TYPE;\nENTITY Kit\n');
    await editor.typeSlowly('SUBTYPE OF (Dated_eff');
    await editor.accept(/^Dated_effectivity/);
    await editor.typeSlowly('); END_ENTITY;\nENTITY Kit_swap; name : STRING; old_kit : Kit; END_ENTITY;\n');
    await editor.save('schemas/modules/kit/arm.exp', /USE FROM Tag_arm;[^]*ENTITY Kit\n/);

    await editor.command('EXPRESS: Complete the MIM and Table');
    await editor.sees('.notification-toast', 'Left empty: 5');
    await editor.switchTo('kit/mapping.yaml');
    await editor.fillIn('entity: Kit\n', /^dated_effectivity/);
    await editor.fillIn('entity: Kit_swap', /^effectivity_relationship/);
    await editor.command('EXPRESS: Complete the MIM and Table');
    await editor.sees('.notification-toast', 'Left empty: 1');
    await editor.command('Notifications: Clear All Notifications');
    await editor.command('View: Toggle Primary Side Bar Visibility');
    await editor.find('attribute: old_kit');
    await editor.press('ArrowDown', 'ArrowDown', 'ArrowDown', 'ArrowDown', 'End', 'Control+Space');
    await editor.sees(SUGGESTED, /^effectivity_relationship\.relat/);
    await editor.press('Control+Space');
    await editor.sees('.suggest-details', 'effectivity => dated_effectivity');
    await editor.keep('suggestion');
    await editor.press('Enter');
    await editor.line('effectivity => dated_effectivity');
    await editor.command('File: Save All Files');
    await editor.retry(() => editor.holds('schemas/modules/kit/mapping.yaml', /\n {8}effectivity => dated_effectivity\n/));
    await editor.holds('schemas/modules/kit/mim.exp', /TYPE kit_tagged = SELECT BASED_ON tagged_item WITH\s+\(dated_effectivity\)/);
    await editor.sees('[id="status.problems"]', /^\s*0\s+0\s*$/);
    const report = execFileSync(process.env.EXPRESS_LSP ?? 'express-lsp', ['check', '--format', 'json', path.join(editor.root, 'schemas')]);
    assert.match(report.toString(), /"diagnostics": ?\[\]/);
  },

  async 'a library folder applies at once, and so do changes in it'(editor) {
    editor.write('my library/stock.exp', 'SCHEMA stock;\nENTITY part;\nEND_ENTITY;\nEND_SCHEMA;\n');
    editor.write('schemas/shop.exp', shop('stock', 'part'));
    await editor.open('schemas/shop.exp');
    await editor.sees(ERROR);
    const before = Number(/\d+/.exec(await editor.status(/\d+ schemas/)));
    await editor.command('EXPRESS: Add Library Folder...');
    await editor.chooseFolder(path.join(editor.root, 'my library'), 'Add Library');
    await editor.status(new RegExp(` ${before + 1} schemas`));
    await editor.seesNo(ERROR);
    await editor.writeUntilSeen('my library/stock.exp', 'SCHEMA stock;\nEND_SCHEMA;\n', ERROR);
  },

  async 'a severity applies at once'(editor) {
    editor.write('schemas/.vscode/settings.json', '{}');
    editor.write('schemas/shop.exp', 'SCHEMA shop;\nTYPE price = money;\nEND_TYPE;\nEND_SCHEMA;\n');
    await editor.open('schemas/shop.exp');
    await editor.sees(ERROR);
    await editor.writeUntilSeen('schemas/.vscode/settings.json', '{"express.severity": {"unknown-type": "info"}}', '.squiggly-info');
    await editor.seesNo(ERROR);
  },

  async 'the server restarts, and the log says so without an error'(editor) {
    await editor.open(ARM);
    await editor.command('EXPRESS: Restart Server');
    await editor.retry(() => editor.holds(editor.workbench.log(), /Running express-lsp[^]*Running express-lsp/));
    await editor.status(/\d+ schemas/);
    await editor.goTo(8, 5);
    await editor.hover('effectivity_start_date');
    await editor.command('EXPRESS: Show Log');
    await editor.sees('.output-view .view-lines', /Running\sexpress-lsp/);
    assert.doesNotMatch(fs.readFileSync(editor.workbench.log(), 'utf8'), /Error/);
  },

  async 'a missing server says what to do'(editor) {
    editor.workbench.setMachineSettings({ 'express.server.path': path.join(editor.root, 'gone') });
    await editor.launch(ARM);
    await editor.sees('.notification-toast', /express\.server\.path.*is no program.*clear it/);
    await editor.status(/stopped/);
  },

  async 'the sample opens on a module'(editor) {
    await editor.open(ARM);
    await editor.inNewWindow(() => editor.command('EXPRESS: Open Sample Modules'));
    await editor.sees('.explorer-viewlet', /express-sample/i);
    await editor.line('start_bound : date_or_event;');
    await editor.status(/\d+ schemas/);
  },

  async 'typing indents, and a line can be made a remark'(editor) {
    editor.write('lone/new.exp', 'SCHEMA shop;\n\nEND_SCHEMA;\n');
    await editor.open('lone/new.exp');
    await editor.goTo(2, 1);
    await editor.type('ENTITY offer;\nend_date : REAL;\n');
    // VS Code may leave out the outdent while the lines above are not coloured yet.
    await editor.coloursDiffer('.view-lines', 'end_date', 'REAL');
    await editor.type('END_ENTITY;');
    await editor.sees('.view-line', /^\s+end_date/);
    await editor.sees('.view-line', /^END_ENTITY;/);
    await editor.press('Control+/');
    await editor.line('-- END_ENTITY;');
  },

  async 'Markdown fences are coloured'(editor) {
    editor.write('schemas/notes.md', '```express\nENTITY offer;\n```\n\n```express-path\nkit.first -> part\n```\n');
    await editor.open(ARM);
    await (await editor.sees('.explorer-item', 'notes.md')).click();
    await editor.line('ENTITY offer;');
    await editor.coloursDiffer('.view-lines', 'ENTITY', 'offer');
    await editor.coloursDiffer('.view-lines', 'kit', 'first');
  },
};

const corpus = process.env.EXPRESS_CORPUS;
if (corpus) {
  scenarios['the whole module library is served'] = async editor => {
    const folder = path.join(editor.root, 'schemas');
    fs.rmSync(folder, { recursive: true });
    execFileSync('cp', ['-R', '--no-preserve=mode', path.join(corpus, 'smrl-v11'), folder]);

    await editor.launch(ARM);
    await editor.status(/\d[,.]?\d{3} schemas/);
    await editor.goTo(16, 30);
    await editor.type('x');
    await editor.sees(ERROR);
    await editor.press('Control+z');
    await editor.seesNo(ERROR);
    await editor.press('F12');
    await editor.line('TYPE date_or_event');
  };
}
