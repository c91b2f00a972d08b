-- Starts `thaw lsp` for Thaw's languages. Copy it to ~/.config/nvim/plugin/thaw.lua.
local filetypes = {
  icn = 'icon', sno = 'snobol4', sbl = 'spitbol', spt = 'spitbol', sc = 'snocone', sno3 = 'sno', sm = 'summer',
  y = 'y', cmm = 'cmm',
}

local config = {
  name = 'thaw',
  cmd = { 'thaw', 'lsp' },
  root_dir = vim.fn.getcwd(),
  init_options = { folders = {}, warnings = {} },
}

local languages = {}
for extension, filetype in pairs(filetypes) do
  table.insert(languages, filetype)
  vim.api.nvim_create_autocmd({ 'BufRead', 'BufNewFile' }, {
    pattern = '*.' .. extension,
    command = 'setlocal filetype=' .. filetype,
  })
end

local client
vim.api.nvim_create_autocmd('FileType', {
  pattern = languages,
  callback = function(event)
    if vim.lsp.start then
      vim.lsp.start(config)
    else -- Neovim 0.7
      client = client or vim.lsp.start_client(config)
      vim.lsp.buf_attach_client(event.buf, client)
    end
  end,
})
