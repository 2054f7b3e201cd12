// Azurite collects garbage every ten minutes. With thousands of blobs it then answers nothing for over a minute, so the tests put that off.
require("azurite/dist/src/blob/utils/constants.js").DEFAULT_GC_INTERVAL_MS = 24 * 60 * 60 * 1000;
