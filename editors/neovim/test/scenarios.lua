--- Each scenario has a new Neovim and its own copy of the bundled schemas.
local ARM = 'schemas/modules/effectivity/arm.exp'
local TABLE = 'schemas/modules/effectivity/mapping.yaml'
local SHOP = 'SCHEMA shop;\nUSE FROM %s;\nENTITY offer;\n  valid : %s;\nEND_ENTITY;\nEND_SCHEMA;\n'
local MESSAGES = "vim.fn.execute('messages')"
local TEXT = "table.concat(vim.fn.getline(1, '$'), '\\n')"

---@type { name: string, run: fun(editor: express.Editor) }[]
local scenarios = {}

---@param name string
---@param run fun(editor: express.Editor)
local function scenario(name, run)
  scenarios[#scenarios + 1] = { name = name, run = run }
end

scenario('hover shows the mapping of start_bound', function(editor)
  editor:open(ARM)
  editor:press('8G^')
  local text = editor:hover()
  assert(text:find('dated_effectivity.effectivity_start_date -> date_time_or_event_occurrence', 1, true), text)
  assert(text:match('Calendar_date[^\n]*verified') and text:match('Event[^\n]*verified'), text)
  assert(not text:find('file:') and not text:find('\\'), text)
  editor:wait('vim.wo[vim.b.lsp_floating_preview].linebreak', true)
end)

scenario('hover tells a broken clause from a verified one', function(editor)
  editor:replace(TABLE, '{date_time_or_event_occurrence = event_occurrence}', '{date_time_or_event_occurrence = date}')
  editor:open(ARM)
  editor:press('8G^')
  local text = editor:hover()
  assert(text:match('Calendar_date[^\n]*✓ verified') and text:match('Event[^\n]*✗ broken'), text)
  assert(text:match('ends at `?date`?, but `?Event`? maps to `?event_occurrence'), text)
end)

scenario('hover loses links and escapes, but not code', function(editor)
  editor:launch(ARM)
  local markdown = '```express\nSELF\\_a[i](x:y)\n```\n\\[1\\] [a](file:///a#L1) `\\*`\n> [b](file:///b)\\[i\\] \\*> c  \n> \\\\'
  local expected = '```express\nSELF\\_a[i](x:y)\n```\n[1] a `\\*`\n```express-path\n  b[i] *> c\n  \\\n```'
  local tidy = editor:get(("require('express.hover').tidy(%q)"):format(markdown))
  assert(tidy == expected, tidy)
end)

scenario('findings follow a git checkout, and a rename after it is right', function(editor)
  local function git(...)
    local command = { 'git', '-c', 'user.name=test', '-c', 'user.email=test@example.invalid', ... }
    local done = vim.system(command, { cwd = editor.root .. '/work' }):wait()
    assert(done.code == 0, done.stderr)
  end
  local function commit(branch, stock, store)
    editor:write('work/stock.exp', ('SCHEMA stock;\nENTITY %s; END_ENTITY;\nEND_SCHEMA;\n'):format(stock))
    editor:write('work/store.exp', store)
    git('checkout', '-b', branch)
    git('add', '.')
    git('commit', '-m', branch)
  end
  local store = 'SCHEMA store; USE FROM stock;\nENTITY box; volume_in_litres : REAL; END_ENTITY;\nENTITY kit; p : %s; END_ENTITY;\nEND_SCHEMA;'
  editor:write('work/shop.exp', SHOP:format('stock', 'part'))
  git('init')
  commit('new', 'part', '-- a new line\n' .. store:format('part'))
  commit('old', 'piece', store:format('piece'))
  editor:open('work/shop.exp')
  editor:findings({ '4: unknown-type' })
  git('checkout', 'new')
  editor:findings({})
  editor:press('4G$b')
  editor:get("vim.lsp.buf.rename('component')")
  editor:wait(TEXT, 'valid : component;')
  local renamed = editor:get("table.concat(vim.fn.getbufline('work/store.exp', 1, '$'), '\\n')")
  assert(renamed == '-- a new line\n' .. store:format('component'), renamed)
end)

scenario('a rename is refused for a closed file in a code page', function(editor)
  editor:write('work/express.toml', '')
  editor:write('work/stock.exp', 'SCHEMA stock;\nENTITY part; END_ENTITY;\nEND_SCHEMA;\n')
  editor:write('work/shop.exp', '(* the maker\146s *) ' .. SHOP:format('stock', 'part'))
  editor:open('work/stock.exp')
  editor:press('2Gw')
  editor:get("vim.lsp.buf.rename('component')")
  editor:wait(MESSAGES, 'shop.exp is not in UTF%-8')
  editor:wait(TEXT, 'ENTITY part;')
  editor:get([[vim.api.nvim_set_vvar('errmsg', '')]])
end)

scenario('definition jumps across files', function(editor)
  editor:open(ARM)
  editor:press('8G$b<C-]>')
  editor:is_at('schemas/outlines/event_arm.exp', '^TYPE date_or_event')
end)

scenario('definition jumps from a lone file into a bundled schema', function(editor)
  editor:write('lone/SHOP.EXP', SHOP:format('Effectivity_arm', 'Dated_effectivity'))
  editor:open('lone/SHOP.EXP')
  editor:press('4G$b<C-]>')
  editor:is_at('/cache/.*/arm.exp', '^ENTITY Dated_effectivity')
  editor:wait('#vim.lsp.get_clients({ bufnr = 0 })', 1)
  editor:wait('#vim.lsp.get_clients()', 1)
end)

scenario('an error appears on typing and clears on undo', function(editor)
  editor:open(ARM)
  editor:press('8G$ix<Esc>')
  editor:findings({ '8: unknown-type' })
  editor:press('u')
  editor:findings({})
end)

scenario('a quick fix corrects a name', function(editor)
  editor:replace(ARM, 'start_bound : date_or_event', 'start_bound : date_or_evnt')
  editor:open(ARM)
  editor:findings({ '8: unknown-type' })
  editor:press('8G$b')
  editor:quick_fix('date_or_event')
  editor:is_at(ARM, 'start_bound : date_or_event;')
  editor:findings({})
end)

scenario('completion offers a type from another schema', function(editor)
  editor:open(ARM)
  editor:press('8G$bcwdate_or<C-x><C-o>')
  editor:is_at(ARM, 'start_bound : date_or_event;')
  editor:press('<Esc>')
end)

scenario('rename reaches the mapping table', function(editor)
  editor:open(ARM)
  editor:get("rawset(vim.ui, 'input', function(_, answer) answer('first_day') end) and nil")
  editor:press('8G^grn')
  editor:is_at(ARM, 'first_day : date_or_event;')
  editor:press(':buffer mapping.yaml<CR>')
  editor:wait(TEXT, 'attribute: first_day')
end)

scenario('a command writes the diagram and opens it', function(editor)
  editor:open(ARM, { init = 'vim.ui.open = function(path) vim.g.opened = path end' })
  editor:press(':ExpressDiagram<CR>')
  editor:wait('vim.g.opened', '/Effectivity_arm%.svg$')
  editor:wait('table.concat(vim.fn.readfile(vim.g.opened))', '^<svg.*>start_bound<')
  editor:press(':ExpressDiagram schema<CR>')
  editor:wait('vim.g.opened', '/Effectivity_arm%-imports%.svg$')
end)

scenario('mapping.yaml has findings and stays YAML', function(editor)
  editor:replace(TABLE, 'dated_effectivity <= effectivity', 'dated_effectivity <= efectivity')
  editor:open(TABLE)
  editor:findings({ '8: mapping-unknown-name' })
  editor:wait('vim.bo.filetype', '^yaml$')
end)

scenario('module.xml gets the server, and the files of other tools do not', function(editor)
  editor:write('other/module.xml', '<module name="org.example"/>')
  editor:write('schemas/other.yaml', 'ae: []')
  editor:write('schemas/shop/module.xml', '<module name="shop"><mapping_table/></module>')
  editor:launch('other/module.xml')
  editor:press(':edit schemas/other.yaml<CR>:edit schemas/shop/module.xml<CR>')
  editor:wait('#vim.lsp.get_clients({ bufnr = 3 })', 1)
  editor:wait('#vim.lsp.get_clients({ bufnr = 1 }) + #vim.lsp.get_clients({ bufnr = 2 })', 0)
end)

scenario('settings reach the server', function(editor)
  editor:write('library/stock.exp', 'SCHEMA stock;\nENTITY part;\nEND_ENTITY;\nEND_SCHEMA;\n')
  editor:write('schemas/shop.exp', SHOP:format('stock', 'prat'))
  local init = "vim.lsp.config('express', { settings = { express = { library = { '../library' } } } })"
  editor:open('schemas/shop.exp', { init = init })
  editor:findings({ '4: unknown-type' })
end)

scenario('a new module is completed, and a path is suggested', function(editor)
  editor:open(ARM)
  editor:press(':ExpressNew kit 9001<CR>')
  editor:is_at('modules/kit/arm.exp', '^SCHEMA Kit_arm')
  editor:write('schemas/modules/kit/mim.exp', 'SCHEMA Kit_mim;\nENTITY kit;\n  period : dated_effectivity;\nEND_ENTITY;\nEND_SCHEMA;\n')
  editor:press('ggoUSE FROM Effectivity_arm;<CR>ENTITY Kit; valid : Dated_effectivity; END_ENTITY;<Esc>:write<CR>')
  editor:findings({ '2: mim-import-missing', '3: mapping-missing' })
  editor:press(':ExpressComplete<CR>')
  editor:findings({})
  editor:press(':edit schemas/modules/kit/mapping.yaml<CR>')
  editor:findings({ '5: mapping-missing' })
  editor:press('/content:<CR>A<C-x><C-o>')
  editor:wait('vim.fn.pumvisible()', 1)
  editor:press('<C-y>')
  editor:wait(TEXT, '\n      content: |%-\n        kit%.period %-> dated_effectivity\n')
  editor:press('<Esc>')
  editor:findings({})
end)

scenario('EXPRESS is told from Expect', function(editor)
  editor:launch(ARM)
  for _, case in ipairs({
    { 'a/remark.exp', '\n(*\n' .. ('spawn and expect\n'):rep(5000) .. '*)\nSCHEMA s;', 'express' },
    { 'a/tail.Exp', '-- a remark\r\nschema s;\r\n', 'express' },
    { 'a/marked.exp', '\239\187\191Schema\n  s;', 'express' },
    { 'a/new.exp', '', 'express' },
    { 'b/script.exp', '#!/usr/bin/expect -f\n# SCHEMA s;\nspawn sh', 'expect' },
    { 'b/bare.exp', 'set timeout 5\nsend "SCHEMA s;"', 'expect' },
    { 'b/new.exp', '', 'expect' },
  }) do
    editor:write(case[1], case[2])
    editor:press((':edit %s<CR>'):format(case[1]))
    editor:is_at(case[1], '')
    editor:wait('vim.bo.filetype', '^' .. case[3] .. '$')
  end
end)

scenario('a baseline hides the old findings, and not a new one', function(editor)
  editor:write('old/express.toml', '')
  editor:write('old/s.exp', 'SCHEMA s;\nENTITY kit; p : prat; END_ENTITY;\nEND_SCHEMA;')
  editor:launch('old/s.exp')
  editor:wait('#vim.diagnostic.get(0)', 1)
  editor:press(':ExpressBaseline<CR>')
  editor:wait('#vim.diagnostic.get(0)', 0)
  editor:press('2GoENTITY box; t : toll; END_ENTITY;<Esc>')
  editor:wait('vim.tbl_map(function(it) return it.lnum end, vim.diagnostic.get(0))', { 2 })
end)

scenario('the long form opens, explains an item, and leads back', function(editor)
  editor:write('own/express.toml', '')
  editor:write('own/stock.exp', 'SCHEMA stock;\nENTITY item; END_ENTITY;\nENTITY part SUBTYPE OF (item); END_ENTITY;\nEND_SCHEMA;')
  editor:write('own/shop.exp', 'SCHEMA shop;\nUSE FROM stock (part);\nEND_SCHEMA;')
  editor:open('own/shop.exp')
  editor:press(':ExpressLongForm<CR>')
  editor:is_at('shop_lf.exp', '')
  editor:wait('#vim.lsp.get_clients({ bufnr = 0 })', 1)
  editor:press('/ENTITY item<CR>w:ExpressWhy<CR>')
  editor:wait(TEXT, 'the entity `part` needs `item`.*`shop` has `part` by USE FROM `stock`')
  editor:press('<C-w>p<C-]>')
  editor:is_at('stock.exp', '^ENTITY item')
end)

scenario('an empty select stops the long form, unless the command has a bang', function(editor)
  editor:write('own/express.toml', '')
  editor:write('own/shop.exp', 'SCHEMA shop;\nTYPE any = EXTENSIBLE SELECT; END_TYPE;\nENTITY kit; x : any; END_ENTITY;\nEND_SCHEMA;')
  editor:open('own/shop.exp')
  editor:press(':ExpressLongForm<CR>')
  editor:wait(TEXT, '`any` has no member')
  editor:press('<C-w>p:ExpressLongForm!<CR>')
  editor:is_at('shop_lf.exp', '')
end)

scenario('an example is validated with its schema, and a foreign one is left alone', function(editor)
  local example = "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION((''),'2;1');\nFILE_NAME('','',(''),(''),'','','');\n"
    .. "FILE_SCHEMA(('%s'));\nENDSEC;\nDATA;\n#1=BOX(3,$);\n#2=BOX(21,#1);\nENDSEC;\nEND-ISO-10303-21;"
  editor:write('own/express.toml', '')
  editor:write('own/examples/part.stp', example:format('KIT'))
  editor:write('own/examples/foreign.stp', example:format('AUTOMOTIVE_DESIGN'))
  editor:write(
    'own/kit.exp',
    'SCHEMA kit;\nENTITY box; size : INTEGER; lid : OPTIONAL box;\nDERIVE twice : INTEGER := 2 * size;\n'
      .. 'WHERE WR1: size > 5;\nEND_ENTITY;\nEND_SCHEMA;'
  )

  editor:launch('own/examples/foreign.stp')
  editor:wait('vim.bo.filetype', '^stp$')
  editor:wait('#vim.lsp.get_clients({ _uninitialized = true })', 0)

  editor:open('own/examples/part.stp')
  local findings = ('vim.diagnostic.get(%d)'):format(editor:get('vim.api.nvim_get_current_buf()'))
  editor:wait(('(%s[1] or {}).message'):format(findings), '#1 violates `box.WR1`')
  editor:wait("vim.fn.synIDattr(vim.fn.synID(8, 4, 1), 'name')", '^expressDataEntity$')
  editor:press('9G')
  local text = editor:hover()
  assert(text:match('size = `?21') and text:match('twice = `?42'), text)

  editor:press('f,l<C-]>')
  editor:is_at('part.stp', '^#1=')
  editor:press('fB<C-]>')
  editor:is_at('kit.exp', '^ENTITY box')
  editor:press('4Gf5r2')
  editor:wait('#' .. findings, 0)
end)

scenario('a declaration moves, and the changes since a revision list it', function(editor)
  editor:write('own/stock.exp', 'SCHEMA stock;\nENTITY part; END_ENTITY;\nEND_SCHEMA;')
  editor:write('own/shop.exp', 'SCHEMA shop;\nUSE FROM stock;\nENTITY kit; p : part; END_ENTITY;\nEND_SCHEMA;')
  for _, words in ipairs({ 'init -q', 'add .', '-c user.name=test -c user.email=test@example.org commit -qm one' }) do
    vim.system(vim.split('git ' .. words, ' '), { cwd = editor.root .. '/own' }):wait()
  end
  editor:open('own/shop.exp')
  editor:press('3Gw:ExpressMove stock<CR>')
  editor:wait(MESSAGES, 'Moved `kit` to `stock`')
  editor:press(':ExpressChanges<CR>')
  editor:wait(TEXT, 'compatible: removed ENTITY kit in shop: moved to `stock`')
  editor:press('<CR>')
  editor:is_at('stock.exp', '^ENTITY kit')
end)

scenario('there are colours and remarks without the parser', function(editor)
  editor:write('s.exp', '(* a (* b *) ENTITY *)\nschema s;\nEND_SCHEMA;')
  editor:launch('s.exp')
  editor:wait("vim.fn.synIDattr(vim.fn.synID(1, 15, 1), 'name')", '^expressRemark$')
  editor:wait("vim.fn.synIDattr(vim.fn.synID(2, 1, 1), 'name')", '^expressStructure$')
  editor:press('2Ggcc')
  editor:is_at('s.exp', '^%-%- schema s;$')
end)

scenario('one command brings tree-sitter colours and folds', function(editor)
  local function has_parser()
    editor:wait('vim.treesitter.highlighter.active[vim.api.nvim_get_current_buf()] ~= nil', true)
    editor:wait('vim.treesitter.get_parser():parse() and vim.treesitter.get_captures_at_pos(0, 5, 0)[1].capture', '^keyword')
    editor:wait('{ vim.fn.foldlevel(8), vim.fn.foldclosed(8) }', { 2, -1 })
  end
  editor:launch(ARM)
  editor:press(':ExpressBuildParser<CR>')
  has_parser()
  editor:launch(ARM)
  has_parser()
  editor:press(':checkhealth express<CR>')
  editor:wait(TEXT, 'OK express%-lsp %d.*OK The parser')
end)

scenario('a missing server or compiler says what to do', function(editor)
  editor:launch(ARM, { env = { PATH = editor.root, CC = 'no-compiler' } })
  editor:wait(MESSAGES, 'express%-lsp is not found. Put it on PATH')
  editor:wait("select(2, require('express.parser').build())", 'No C compiler is found')
  editor:press(':checkhealth express<CR>')
  editor:wait(TEXT, 'ERROR express%-lsp is not found.*Install a C compiler')
end)

scenario('the help page has its tags', function(editor)
  editor:write('config/nvim/doc/express.txt', table.concat(vim.fn.readfile(editor.plugin .. '/doc/express.txt'), '\n'))
  editor:launch(ARM)
  editor:press(':helptags config/nvim/doc<CR>:help express-install<CR>')
  editor:is_at('express.txt', '^INSTALLING')
end)

if vim.env.EXPRESS_CORPUS then
  scenario('the whole module library is served', function(editor)
    local library = vim.fs.joinpath(vim.env.EXPRESS_CORPUS, 'smrl-v11')
    assert(vim.system({ 'cp', '-R', '--no-preserve=mode', library, editor.root }):wait().code == 0)
    editor:write('smrl-v11/express.toml', '')
    editor:open('smrl-v11/modules/effectivity/arm.exp')
    editor:press('16G0f;hix<Esc>')
    editor:findings({ '16: unknown-type' })
    editor:press('u')
    editor:findings({})
    editor:press('16G0f;b<C-]>')
    editor:is_at('smrl%-v11/modules/.*/arm.exp', 'TYPE date_or_event')
  end)
end

return scenarios
