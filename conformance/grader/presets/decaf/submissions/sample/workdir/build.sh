#!/usr/bin/env bash
# This sample is all scripts, so there is nothing to build.
