// Starts `thaw lsp` for the languages that package.json lists.
const { workspace } = require('vscode');
const { LanguageClient } = require('vscode-languageclient/node');
const { contributes } = require('./package.json');

let client;

exports.activate = () => {
  const settings = workspace.getConfiguration('thaw');
  // On Windows, npm installs a command as a batch file, which only the shell can start.
  const shell = process.platform === 'win32';
  const command = shell ? `"${settings.get('command')}"` : settings.get('command');
  client = new LanguageClient('thaw', 'Thaw', { command, args: ['lsp', '--stdio'], options: { shell } }, {
    documentSelector: contributes.languages.flatMap(({ id }) =>
      ['file', 'untitled'].map((scheme) => ({ language: id, scheme }))),
    initializationOptions: { folders: settings.get('folders'), warnings: settings.get('warnings') },
  });
  return client.start();
};

exports.deactivate = () => client?.stop();
