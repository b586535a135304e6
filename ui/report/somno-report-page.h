#pragma once

#include <adwaita.h>

#include "ui/study/somno-document.h"

G_BEGIN_DECLS

/* The report of the open study as it will print, beside the texts that people add to it. */
#define SOMNO_TYPE_REPORT_PAGE (somno_report_page_get_type ())
G_DECLARE_FINAL_TYPE (SomnoReportPage, somno_report_page, SOMNO, REPORT_PAGE, AdwBin)

GtkWidget *somno_report_page_new (SomnoDocument *document);

/* Queues what has been typed and is not saved yet. */
void somno_report_page_save_texts (SomnoReportPage *self);

G_END_DECLS
