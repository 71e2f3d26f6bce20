// Small repairs to the theme's pages.
"use strict";

// A page opened from disk may not fetch its neighbours, so search lists its hits without excerpts.
if (location.protocol === "file:") DOCUMENTATION_OPTIONS.SHOW_SEARCH_SUMMARY = false;
