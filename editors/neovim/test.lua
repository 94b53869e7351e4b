-- Run by test.sh, in an empty folder.

local function type_keys(keys)
  vim.api.nvim_feedkeys(vim.api.nvim_replace_termcodes(keys, true, false, true), 'ntx', false)
end

local function errors()
  return vim.diagnostic.get(0, { severity = vim.diagnostic.severity.ERROR })
end

local function await(what, condition)
  assert(vim.wait(30000, condition, 20), 'no ' .. what .. '; diagnostics: ' .. vim.inspect(vim.diagnostic.get(0)))
  io.stdout:write('ok: ', what, '\n')
end

local function has_error(line, pattern)
  return #vim.tbl_filter(function(found)
    return found.lnum + 1 == line and found.message:find(pattern) ~= nil
  end, errors()) > 0
end

local function highlight(line, text)
  local column = vim.fn.getline(line):find(text, 1, true)
  return vim.fn.synIDattr(vim.fn.synID(line, column, true), 'name')
end

vim.fn.writefile({
  'automaton Fresh : FRA(S#0) { registers r; initial q; q -> q on t(fresh r); }',
  "automaton Other { registers r; initial q'; q' -> q' on t(fresh r); }",
  [[check "café": Fresh ~ Other history 'old; // same]],
}, 'model.ra')
vim.cmd('edit model.ra')

assert(vim.bo.filetype == 'ra' and vim.bo.commentstring == '// %s', 'the file type is not set up')
for _, case in ipairs({
  { 1, 'automaton', 'raKeyword' },
  { 1, 'FRA', 'raClass' },
  { 2, "';", '' },
  { 3, 'café', 'raString' },
  { 3, "'old", 'raName' },
  { 3, 'same', 'raComment' },
}) do
  assert(highlight(case[1], case[2]) == case[3], 'wrong highlight on ' .. case[2])
end

await('attached server', function()
  local _, client = next((vim.lsp.get_clients or vim.lsp.get_active_clients)())
  return client ~= nil and client.initialized and vim.lsp.buf_is_attached(0, client.id)
end)

type_keys('3G0fOiAn<Esc>')
await('diagnostic while typing', function()
  return has_error(3, 'AnOther')
end)
assert(vim.bo.modified and errors()[1].col == #'check "café": Fresh ~ ', 'the diagnostic is misplaced')

type_keys('hxx')
await('clean file after the correction', function()
  return #errors() == 0
end)

type_keys('2G$Ffcwnew<Esc>')
vim.cmd('silent write')
await('failed check after saving', function()
  return has_error(3, "fails.*t%('")
end)

local function rename_with_closed_importer(project, importer)
  vim.fn.mkdir(project .. '/lib', 'p')
  vim.fn.writefile({ 'automaton Door { initial q; q -> q on open; }' }, project .. '/lib/door.ra')
  vim.fn.writefile({ 'import "lib/door.ra";', 'check Door accepts [open];' }, project .. '/' .. importer)
  vim.cmd('edit ' .. project .. '/lib/door.ra')
  type_keys('0fD')
  vim.lsp.buf.rename('Gate')
  await('rename in ' .. importer, function()
    return vim.fn.getbufline(importer, 2)[1] == 'check Gate accepts [open];'
  end)
end

rename_with_closed_importer('.', 'MAIN.RA')
vim.cmd('silent wall | buffer MAIN.RA | bwipeout lib/door.ra')
assert(vim.bo.filetype == 'ra', 'the file type depends on the case of the extension')

vim.fn.writefile({ 'automaton Gate { initial q; }' }, 'lib/door.ra')
await('failed check after an import changed on disk', function()
  return has_error(2, 'fails')
end)

vim.fn.mkdir('../other/.git', 'p')
rename_with_closed_importer('../other', 'second.ra')

vim.cmd('quitall!')
