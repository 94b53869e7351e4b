-- Buffer options for .ra files, and the language server. `vim.g.rac_path` names the binary.

vim.bo.commentstring = '// %s'
vim.bo.comments = '://'
vim.bo.expandtab = true
vim.bo.shiftwidth = 2
vim.bo.softtabstop = 2
vim.b.undo_ftplugin = 'setlocal commentstring< comments< expandtab< shiftwidth< softtabstop< omnifunc<'

local rac = vim.fn.expand(vim.g.rac_path or 'rac')
if vim.fn.executable(rac) == 0 then
  vim.notify_once(rac .. ' was not found; put it on PATH or set vim.g.rac_path', vim.log.levels.WARN)
  return
end
if vim.bo.buftype ~= '' or vim.api.nvim_buf_get_name(0) == '' then
  return
end

-- Where a rename looks for importers: the file's repository, or else the working folder if the file is in it.
-- Without either, the server searches the file's own folder.
local function project_of(buffer)
  local home, working, found = vim.fn.expand('~'), vim.fn.getcwd(), nil
  local folder = vim.fn.fnamemodify(vim.api.nvim_buf_get_name(buffer), ':p:h')
  while folder ~= home and folder ~= vim.fn.fnamemodify(folder, ':h') do
    if vim.fn.getftype(folder .. '/.git') ~= '' then
      return folder
    elseif folder == working then
      found = folder
    end
    folder = vim.fn.fnamemodify(folder, ':h')
  end
  return found
end

-- One server sees every unsaved buffer, so it serves all projects and is told of each.
local config = {
  name = 'rac',
  cmd = { rac, 'lsp' },
  root_dir = project_of(0),
  on_attach = function(client, buffer)
    local project = project_of(buffer)
    if project then
      local added = { { uri = vim.uri_from_fname(project), name = project } }
      client.rpc.notify('workspace/didChangeWorkspaceFolders', { event = { added = added, removed = {} } })
    end
  end,
}
if vim.lsp.start then
  vim.lsp.start(config, {
    reuse_client = function(client)
      return client.name == config.name
    end,
  })
else -- Neovim 0.7
  if not vim.g.rac_client or vim.lsp.client_is_stopped(vim.g.rac_client) then
    vim.g.rac_client = vim.lsp.start_client(config)
  end
  vim.lsp.buf_attach_client(0, vim.g.rac_client)
  vim.bo.omnifunc = 'v:lua.vim.lsp.omnifunc'
end
