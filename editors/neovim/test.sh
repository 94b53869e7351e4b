#!/usr/bin/env bash
# Attaches headless Neovim to the server through the set-up in this folder.
set -euo pipefail

if [ $# -ne 1 ] || [ ! -f "$1" ] || [ ! -x "$1" ]; then
  echo "usage: $0 PATH_TO_RAC" >&2
  exit 2
fi
RAC=$(realpath "$1")
SETUP=$(dirname "$(realpath "$0")")
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
export RAC SETUP XDG_CACHE_HOME=$scratch XDG_STATE_HOME=$scratch XDG_DATA_HOME=$scratch XDG_CONFIG_HOME=$scratch

mkdir "$scratch/project"
cd "$scratch/project"
nvim --version | sed -n 1p
timeout 180 nvim --headless -n -i NONE \
  --cmd 'lua vim.opt.runtimepath:append(vim.env.SETUP); vim.g.rac_path = vim.env.RAC' \
  -c 'lua dofile(vim.env.SETUP .. "/test.lua")' -c cquit </dev/null
