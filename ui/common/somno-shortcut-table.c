#include "ui/common/somno-shortcuts.h"

#include <glib/gi18n.h>

static const SomnoShortcut moving[] = {
  { N_ ("Next epoch"), "score.step(1)", "Right Down" },
  { N_ ("Previous epoch"), "score.step(-1)", "Left Up" },
  { N_ ("Next page of the pane in focus"), "score.turn-page(1)", "Page_Down" },
  { N_ ("Previous page of the pane in focus"), "score.turn-page(-1)", "Page_Up" },
  { N_ ("Slide forward"), "score.slide(1)", "<Control>Right" },
  { N_ ("Slide back"), "score.slide(-1)", "<Control>Left" },
  { N_ ("First epoch"), "score.first", "Home" },
  { N_ ("Last epoch"), "score.last", "End" },
  { N_ ("Go to an epoch or a time"), "score.go-to", "G <Control>G" },
  { N_ ("Start or stop automatic paging"), "score.play", "space" },
  { NULL },
};

static const SomnoShortcut reviewing[] = {
  { N_ ("Accept the epoch, the event or the range"), "score.accept", "Return KP_Enter" },
  { N_ ("Accept this page and go on"), "score.accept-page", "<Shift>Return <Shift>KP_Enter" },
  { N_ ("Next pass of the checklist"), "score.next-pass", "P" },
  { N_ ("Ready for the clinician"), "score.finish", "<Control><Shift>Return" },
  { N_ ("Leave the epoch unscored"), "score.stage(-1)", "U" },
  { N_ ("Next that needs review"), "score.review(1)", "N" },
  { N_ ("Previous that needs review"), "score.review(-1)", "<Shift>N" },
  { N_ ("Accept the minute in the heart lane"), "score.minute(false)", "J" },
  { N_ ("Override the minute in the heart lane"), "score.minute(true)", "<Shift>J <Shift>M" },
  { N_ ("Accept the rest"), "score.accept-rest", "<Control>Return" },
  { N_ ("Ask about the next stage"), "score.ask-next", "Y" },
  { N_ ("Score again"), "score.rescore", "F5" },
  { N_ ("Undo"), "win.undo", "<Control>Z" },
  { N_ ("Redo"), "win.redo", "<Control><Shift>Z <Control>Y" },
  { NULL },
};

static const SomnoShortcut events[] = {
  { N_ ("Search the events"), "score.find-event", "<Control>F" },
  { N_ ("Unselect, and clear the ruler"), "score.unselect", "Escape" },
  { N_ ("Next type of breathing event"), "score.retype-next", "T" },
  { N_ ("Add an event or a note"), "score.add-event", "Insert <Shift>A" },
  { N_ ("Edit the event"), "score.edit-event", "E F2" },
  { N_ ("Mark as artifact"), "events.mark::artifact", "F" },
  { N_ ("Lights off at this epoch"), "score.mark::lights_off", "B" },
  { N_ ("Lights on after this epoch"), "score.mark::lights_on", "<Shift>B <Shift>L" },
  { NULL },
};

static const SomnoShortcut ranges[] = {
  { N_ ("Extend the range by an epoch"), "score.extend-range(1)", "<Shift>Down" },
  { N_ ("Extend the range back by an epoch"), "score.extend-range(-1)", "<Shift>Up" },
  { N_ ("Extend the range by 5 minutes"), "score.extend-range(10)", "<Shift>Page_Down" },
  { N_ ("Extend the range back by 5 minutes"), "score.extend-range(-10)", "<Shift>Page_Up" },
  { N_ ("Select the page"), "score.select-page", "<Control>A" },
  { N_ ("Ruler; the keys that move an event then move it"), "score.ruler", "D" },
  { N_ ("Ruler to the trace below"), "score.ruler-trace(1)", "<Alt>Down" },
  { N_ ("Ruler to the trace above"), "score.ruler-trace(-1)", "<Alt>Up" },
  { N_ ("Keep the measured stretch and begin another"), "score.ruler-keep", "I" },
  { NULL },
};

static const SomnoShortcut showing[] = {
  { N_ ("Shorter pages"), "score.zoom(-1)", "plus equal KP_Add" },
  { N_ ("Longer pages"), "score.zoom(1)", "minus KP_Subtract" },
  { N_ ("Focus the other pane"), "score.switch-pane", "F6" },
  { N_ ("Edit the montage"), "score.edit-montage", "<Control>M" },
  { N_ ("More room for the upper pane"), "score.divide(1)", "<Control>Down" },
  { N_ ("More room for the lower pane"), "score.divide(-1)", "<Control>Up" },
  { N_ ("Video"), "score.show-video", "<Shift>V" },
  { N_ ("Play or pause the video"), "score.play-video", "<Shift>space" },
  { N_ ("Spectrogram and heatmap"), "score.show-heatmap", "<Shift>H" },
  { N_ ("Near misses"), "score.show-near-misses", "K" },
  { N_ ("75 µV guide lines"), "score.show-guides", "V" },
  { N_ ("Next tab of the side bar"), "score.next-tab", "S" },
  { NULL },
};

static const SomnoShortcut library[] = {
  { N_ ("Search"), "library.search", "<Control>F" },
  { N_ ("Add recordings"), "library.add-files", "<Control><Shift>O" },
  { N_ ("Patient details"), "library.edit-patient", "F2" },
  { N_ ("The patient’s nights"), "library.nights", "<Control>T" },
  { N_ ("Assign the study"), "library.assign", "<Control>R" },
  { N_ ("Remove the study"), "library.remove", "Delete" },
  { NULL },
};

static const SomnoShortcut report[] = {
  { N_ ("Sign"), "report.sign", "<Control>Return" },
  { N_ ("Print"), "report.print", "<Control>P" },
  { N_ ("Save as PDF"), "report.save", "<Control>S" },
  { N_ ("Patient details"), "report.edit-patient", "F2" },
  { NULL },
};

static const SomnoShortcut paging[] = {
  { N_ ("Next epoch"), "paging.step(1)", "Right" },
  { N_ ("Previous epoch"), "paging.step(-1)", "Left" },
  { N_ ("Next page of the lower pane"), "paging.turn(1)", "Page_Down" },
  { N_ ("Previous page of the lower pane"), "paging.turn(-1)", "Page_Up" },
  { N_ ("First epoch"), "paging.first", "Home" },
  { N_ ("Last epoch"), "paging.last", "End" },
  { NULL },
};

static const SomnoShortcut comparing[] = {
  { N_ ("Next disagreement"), "compare.step(1)", "N" },
  { N_ ("Previous disagreement"), "compare.step(-1)", "<Shift>N" },
  { N_ ("Epochs or events"), "compare.switch-route", "E" },
  { NULL },
};

static const SomnoShortcut settling[] = {
  { N_ ("Keep the stage or the event"), "compare.keep", "Return KP_Enter" },
  { N_ ("Reject the event"), "compare.reject", "X Delete" },
  { N_ ("Change the type"), "compare.retype", "T" },
  { N_ ("Undo"), "compare.undo", "<Control>Z" },
  { NULL },
};

static const SomnoShortcut practising[] = {
  { N_ ("Go on"), "session.advance(1)", "Return KP_Enter space N" },
  { N_ ("Go back"), "session.advance(-1)", "<Shift>N" },
  { N_ ("75 µV guide lines"), "session.guides", "V" },
  { N_ ("Hand in the exam"), "session.hand-in", "<Control>Return <Control>KP_Enter" },
  { N_ ("Unselect, pause or end"), "session.escape", "Escape" },
  { NULL },
};

static const SomnoShortcut marking[] = {
  { SOMNO_EACH_EVENT_TYPE, "events.mark" },
  { N_ ("Select the next event"), "events.select(1)", "period bracketright" },
  { N_ ("Select the previous event"), "events.select(-1)", "comma bracketleft" },
  { N_ ("Move by a second"), "events.reshape((1,1))", "<Alt>Right" },
  { N_ ("Move back by a second"), "events.reshape((-1,-1))", "<Alt>Left" },
  { N_ ("Lengthen by a second"), "events.reshape((0,1))", "<Shift>Right" },
  { N_ ("Shorten by a second"), "events.reshape((0,-1))", "<Shift>Left" },
  { N_ ("Reject or remove"), "events.remove", "X Delete BackSpace" },
  { NULL },
};

static const SomnoShortcut general[] = {
  { N_ ("Open a recording"), "win.open", "<Control>O" },
  { N_ ("Back to the library"), "win.library", "<Control>L" },
  { N_ ("Score"), "win.page::score", "<Alt>1" },
  { N_ ("Report"), "win.page::report", "<Alt>2" },
  { N_ ("Compare"), "win.page::compare", "<Alt>3" },
  { N_ ("Practice"), "win.page::practice", "<Alt>4" },
  { N_ ("Models"), "win.page::models", "<Alt>5" },
  { N_ ("Import a scoring"), "win.import", "<Control>I" },
  { N_ ("Export"), "win.export", "<Control>E" },
  { N_ ("Pin the page in the report"), "win.pin", "<Control>K" },
  { N_ ("Edit log"), "win.log", "<Control>H" },
  { N_ ("Lock"), "win.lock", "<Control><Shift>L" },
  { N_ ("Change user"), "win.change-user", "<Control>U" },
  { N_ ("Preferences"), "win.preferences", "<Control>comma" },
  { N_ ("Keyboard shortcuts"), "win.shortcuts", "<Control>question" },
  { N_ ("Help"), "win.help", "F1" },
  { N_ ("New window"), "app.new-window", "<Control>N" },
  { N_ ("Quit"), "app.quit", "<Control>Q" },
  { NULL },
};

const SomnoShortcutGroup somno_shortcut_groups[] = {
  { N_ ("Moving"), SOMNO_KEYS_SCORE, moving },
  { N_ ("Reviewing"), SOMNO_KEYS_SCORE, reviewing },
  { N_ ("Events"), SOMNO_KEYS_SCORE, events },
  { N_ ("Ranges and the Ruler"), SOMNO_KEYS_SCORE, ranges },
  { N_ ("Showing"), SOMNO_KEYS_SCORE, showing },
  { N_ ("Library"), SOMNO_KEYS_LIBRARY, library },
  { N_ ("Report"), SOMNO_KEYS_REPORT, report },
  { N_ ("Moving"), SOMNO_KEYS_PAGING, paging },
  { N_ ("Compare"), SOMNO_KEYS_COMPARE, comparing },
  { N_ ("Settling Disagreements"), SOMNO_KEYS_SETTLING, settling },
  { N_ ("Practice"), SOMNO_KEYS_PRACTICE, practising },
  { N_ ("Marking"), SOMNO_KEYS_EVENTS, marking },
  { N_ ("General"), SOMNO_KEYS_WINDOW, general },
  { NULL },
};
