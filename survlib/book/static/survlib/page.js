// Small repairs to the theme's pages.
"use strict";

// A page opened from disk may not fetch its neighbours, so search lists its hits without excerpts.
if (location.protocol === "file:") DOCUMENTATION_OPTIONS.SHOW_SEARCH_SUMMARY = false;

// Whatever scrolls sideways must be reachable by keyboard. What scrolls depends on the width and on what is unfolded.
{
  const markScrollers = () => {
    for (const box of document.querySelectorAll("article :is(mjx-container, div.math, pre, .text_html, .pst-scrollable-table-container)")) {
      if (box.scrollWidth > box.clientWidth && box.tabIndex < 0) box.tabIndex = 0;
    }
  };
  addEventListener("load", async () => {
    await window.MathJax?.startup?.promise;
    new ResizeObserver(markScrollers).observe(document.querySelector("article") ?? document.body);
  });
}
