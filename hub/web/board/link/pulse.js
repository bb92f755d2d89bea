// A hidden tab's timers slow to one a minute. A worker's do not, so a lost hub is still heard.

setInterval(() => postMessage(0), 250);
