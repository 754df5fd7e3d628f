#!/usr/bin/env node
require("../dist/start.cjs");
require("../dist/cli.cjs");
