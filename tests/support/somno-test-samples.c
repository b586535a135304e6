#include "tests/support/somno-test-samples.h"

#include <archive.h>
#include <archive_entry.h>
#include <string.h>

#define NSRR_STAGE(name, start, duration)                                                          \
  "<ScoredEvent><EventType>Stages|Stages</EventType><EventConcept>" name "</EventConcept>"         \
  "<Start>" start "</Start><Duration>" duration "</Duration></ScoredEvent>\n"

#define WONAMBI_EPOCH(name, start, end)                                                            \
  "<epoch><epoch_start>" start "</epoch_start><epoch_end>" end "</epoch_end><stage>" name          \
  "</stage></epoch>\n"

#define HERO_SPAN(key, name, start, end)                                                           \
  "{\"" key "\": \"" name "\", \"start\": " start ", \"end\": " end "}\n"

/* clang-format off */
const SomnoTestSample somno_test_samples[] = {
  { "Somnoscore CSV", TRUE, FALSE,
    "epoch,onset_s,stage\n1,0,W\n2,30,W\n3,60,N1\n4,90,N2\n5,120,N2\n6,150,N3\n7,180,R\n8,210,R\n" },
  { "Somnoscore CSV", FALSE, TRUE,
    "onset_s,duration_s,type,channel,confidence\n70,15,hypopnea,Flow,0.5\n" },
  { "NSRR XML", TRUE, TRUE,
    "<?xml version=\"1.0\"?>\n<PSGAnnotation><ScoredEvents>\n"
    "<ScoredEvent><EventConcept>Recording Start Time</EventConcept><Start>0</Start>"
    "<ClockTime>00.00.00 23.59.00</ClockTime></ScoredEvent>\n"
    "<ScoredEvent><EventType>Respiratory|Respiratory</EventType><Start>70.0</Start>"
    "<EventConcept>Hypopnea|Hypopnea</EventConcept><Duration>15.0</Duration></ScoredEvent>\n"
    NSRR_STAGE ("Wake|0", "0", "60")
    NSRR_STAGE ("Stage 1 sleep|1", "60", "30")
    NSRR_STAGE ("Stage 2 sleep|2", "90", "60")
    NSRR_STAGE ("Stage 4 sleep|4", "150", "30")
    NSRR_STAGE ("REM sleep|5", "180", "60")
    "</ScoredEvents></PSGAnnotation>\n" },
  { "Profusion XML", TRUE, TRUE,
    "<CMPStudyConfig><EpochLength>30</EpochLength>\n<ScoredEventSettings><ScoredEventSetting>"
    "<Name>Central Apnea</Name></ScoredEventSetting></ScoredEventSettings>\n<ScoredEvents>"
    "<ScoredEvent><Name>Hypopnea</Name><Start>70</Start><Duration>15</Duration></ScoredEvent>"
    "</ScoredEvents>\n<SleepStages><SleepStage>0</SleepStage><SleepStage>0</SleepStage>"
    "<SleepStage>1</SleepStage><SleepStage>2</SleepStage><SleepStage>2</SleepStage>"
    "<SleepStage>4</SleepStage><SleepStage>5</SleepStage><SleepStage>5</SleepStage>"
    "</SleepStages></CMPStudyConfig>\n" },
  { "Philips RML", TRUE, TRUE,
    "<PatientStudy xmlns=\"urn:example\"><Acquisition><Sessions><Session>"
    "<RecordingStart>2024-05-06T23:59:00</RecordingStart><Duration>240</Duration>"
    "</Session></Sessions></Acquisition>\n<ScoringData><Events>"
    "<Event Family=\"Respiratory\" Type=\"Hypopnea\" Start=\"70\" Duration=\"15\"/></Events>\n"
    "<StagingData><MachineStaging><Stage Type=\"REM\" Start=\"0\"/></MachineStaging>\n"
    "<UserStaging><NeuroAdultAASMStaging><Stage Type=\"Wake\" Start=\"0\"/>"
    "<Stage Type=\"NonREM1\" Start=\"60\"/><Stage Type=\"NonREM2\" Start=\"90\"/>"
    "<Stage Type=\"NonREM3\" Start=\"150\"/><Stage Type=\"REM\" Start=\"180\"/>"
    "</NeuroAdultAASMStaging></UserStaging></StagingData></ScoringData></PatientStudy>\n" },
  { "Noxturnal CSV", TRUE, TRUE,
    "Heure de début,Heure de fin,Événement,Durée,\n[],[],[],[s],\n"
    "06/05/2024 23:59:00,07/05/2024 00:00:00,Éveil,60,\n"
    "07/05/2024 00:00:00,07/05/2024 00:00:30,N1,30,\n"
    "07/05/2024 00:00:10,07/05/2024 00:00:26,Hypopnée,15.000,\n"
    "07/05/2024 00:00:30,07/05/2024 00:01:30,N2,60,\n"
    "07/05/2024 00:01:30,07/05/2024 00:02:00,N3,30,\n"
    "07/05/2024 00:02:00,07/05/2024 00:03:00,REM,60,\n" },
  { "Noxturnal CSV", TRUE, TRUE,
    "Start Time,End Time,Event,Duration\n[],[],[],[s]\n"
    "5/6/2024 11:59:00 PM,5/7/2024 12:00:00 AM,Wake,60\n"
    "5/7/2024 12:00:00 AM,5/7/2024 12:00:30 AM,N1,30\n"
    "5/7/2024 12:00:10 AM,5/7/2024 12:00:25 AM,Hypopnea,15\n"
    "5/7/2024 12:00:30 AM,5/7/2024 12:01:30 AM,N2,60\n"
    "5/7/2024 12:01:30 AM,5/7/2024 12:02:00 AM,N3,30\n"
    "5/7/2024 12:02:00 AM,5/7/2024 12:03:00 AM,REM,60\n" },
  { "RemLogic text", TRUE, TRUE,
    "RemLogic Event Export\nPatient:\tPatient A\n\nEvents Included:\nSLEEP-S0\n\n"
    "Sleep Stage\tTime [hh:mm:ss]\tEvent\tDuration [s]\tLocation\n"
    "W\t23.59.00\tSLEEP-S0\t60\tEOG\nS1\t00.00.00\tSLEEP-S1\t30\tEOG\n"
    "S1\t00.00.10\tHYPOPNEA\t15\tFlow\nS2\t00.00.30\tSLEEP-S2\t60\tEOG\n"
    "S4\t00.01.30\tSLEEP-S4\t30\tEOG\nR\t00.02.00\tSLEEP-REM\t60\tEOG\n" },
  { "Somnomedics Domino", TRUE, FALSE,
    "Signal ID: SchlafProfil\\profil\nStart Time: 06.05.2024 23:59:00\nRate: 30 s\n\n"
    "23:59:00,000; Wach\n23:59:30,000; Wach\n00:00:00,000; Stadium 1\n00:00:30,000; Stadium 2\n"
    "00:01:00,000; Stadium 2\n00:01:30,000; Stadium 4\n00:02:00,000; Rem\n00:02:30,000; Rem\n" },
  { "Somnomedics Domino", FALSE, TRUE,
    "Signal ID: FlowD\nStart Time: 5/6/2024 11:59:00 PM\nUnit: ms\n\n"
    "07.05.2024 00:00:10,000-00:00:25,000; 15000;Hypopnoe\n" },
  { "HMC text", TRUE, FALSE,
    "Date, Time, Recording onset, Duration, Annotation, Linked channel\n"
    "06.05.24, 23.59.00, 0, 60, Sleep stage W, \n07.05.24, 00.00.00, 60, 30, Sleep stage N1, \n"
    "07.05.24, 00.00.30, 90, 60, Sleep stage N2, \n07.05.24, 00.01.30, 150, 30, Sleep stage N3, \n"
    "07.05.24, 00.02.00, 180, 60, Sleep stage R, \n" },
  { "Luna annotations", TRUE, TRUE,
    "# hypopnea | any fall in flow\nwake\t.\t.\te:1\te:2\t.\nNREM1\t.\te:3\t.\n"
    "hypopnea\t.\tFlow\t00:00:10\t+15\t.\nNREM2\t0+00:01:30\t...\nNREM3\t150\t180\n"
    "REM\t07-05-24-00:02:00\t00:03:00\n" },
  { "BIDS events", TRUE, FALSE,
    "onset\tduration\tstage_a\tstage_b\n0\t60\t0\t1\n60\t30\t1\t1\n90\t60\t2\t1\n150\t30\t3\t1\n"
    "180\t60\t4\t1\n", "yasa" },
  { "Visbrain hypnogram", TRUE, FALSE,
    "*Duration_sec\t240.0\nWake\t55.0\nN1\t100.0\nN2\t150.0\nN3\t190.5\nREM\t240.0\n" },
  { "List of stages", TRUE, FALSE, "W\nW\nN1\nN2\nN2\nN3\nR\nR\n" },
  { "List of stages", TRUE, FALSE, "# one each 30 s\n0\n0\n1\n2\n2\n3\n4\n4\n", "yasa" },
  { "List of stages", TRUE, FALSE, "0\n0\n1\n2\n2\n3\n5\n5\n", "isruc" },
  { "List of stages", TRUE, FALSE, "0\n0\n2\n3\n3\n5\n1\n1\n", "ucddb" },
  { "UCDDB respiratory events", FALSE, TRUE,
    "  Respiratory Event List\n Time  Type  PB/CS  Duration  Low  %Drop\n"
    "00:00:10  HYP-C  PB  15  90.1  4.2  -  +\n" },
  { "Table", TRUE, FALSE, "Scorer;Sleep stage\nA;W\nA;W\nA;1\nA;2\nA;2\nA;4\nA;REM\nA;REM\n" },
  { "Somnomedics Domino", FALSE, TRUE,
    "Signal ID: FlowD\\flow\nStart Time: 5/6/2024 11:59:00 PM\nUnit: s\nSignal Type: Impuls\n\n"
    "07.05.2024 00:00:10,000-00:00:25,000; 15;Hypopnea; N1\n" },
  { "Twin log", TRUE, TRUE,
    "23:59:00.00\tSTAGE - W\n00:00:00.00\tSTAGE - N1\n"
    "00:00:10.00\tRESPIRATORY EVENT - DUR: 15.0 SEC. - HYPOPNEA - DESAT 91.0 %\n"
    "00:00:30.00\tSTAGE - N2\n00:01:30.00\tSTAGE - N3\n00:02:00.00\tSTAGE - R\n"
    "00:02:30.00\tSTAGE - R\n" },
  { "Table without a header", TRUE, TRUE,
    "0,60,W\n60,30,N1\n70,15,Hypopnea\n90,60,N2\n150,30,N3\n180,60,REM\n" },
  { "Table without a header", TRUE, FALSE,
    "W\t0\t60\nN1\t60\t30\nN2\t90\t60\nN3\t150\t30\nR\t180\t60\n" },
  { "SpiSOP hypnogram", TRUE, FALSE, "0\t0\n0\t1\n1\t0\n2\t0\n2\t0\n4\t1\n5\t0\n5\t0\n", "nsrr" },
  { "Gamma stages", TRUE, FALSE,
    "1\t0\t0\n2\t0\t1\n3\t1\t1\n4\t2\t7\n5\t2\t2\n6\t3\t2\n7\t5\t1\n8\t5\t5\n", "nsrr" },
  { "Snooz annotations", TRUE, TRUE,
    "group\tname\tstart_sec\tduration_sec\tchannels\nstage\t0\t0\t60\t[]\nstage\t1\t60\t30\t[]\n"
    "stage\t2\t90\t60\t[]\nstage\t3\t150\t30\t[]\nstage\t5\t180\t60\t[]\n"
    "resp\tHypopnea\t70\t15\t['Flow']\n" },
  { "OSCAR details", FALSE, TRUE,
    "DateTime,Session,Event,Data/Duration\n2024-05-06T23:59:30,1,Pressure,8.2\n"
    "2024-05-07T00:00:10,1,Hypopnea,15.00\n" },
  { "Zurich VIS", TRUE, FALSE,
    "0\n1 0    Track  1: Excluded 4-s-FFTs\n2 0 B\n4 1\n5 1\n6 2 _\n9 3\n10 r\n12 e\n0\n\n"
    "  0  1  2  3  4  r  m  else TOTAL\n" },
  { "WFDB annotations as text", TRUE, FALSE,
    "    0:00.000      0     \"    0    0    0\tSleep_stage_W duration: 60\n"
    "    1:00.000   6000     \"    0    0    0\tSleep_stage_1 duration: 30\n"
    "    1:30.000   9000     \"    0    0    0\tSleep_stage_2 duration: 60\n"
    "    2:30.000  15000     \"    0    0    0\tSleep_stage_4 duration: 30\n"
    "    3:00.000  18000     \"    0    0    0\tSleep_stage_R duration: 60\n" },
  { "Wonambi XML", TRUE, TRUE,
    "<annotations><dataset><start_time>2024-05-06T23:59:00</start_time></dataset><rater name='A'>"
    "<events><event_type type='Hypopnea'><event><event_start>70</event_start>"
    "<event_end>85</event_end><event_chan>Flow (resp)</event_chan></event></event_type></events>\n"
    "<stages>" WONAMBI_EPOCH ("Wake", "0", "60") WONAMBI_EPOCH ("NREM1", "60", "90")
    WONAMBI_EPOCH ("NREM2", "90", "150") WONAMBI_EPOCH ("NREM3", "150", "180")
    WONAMBI_EPOCH ("REM", "180", "240") "</stages></rater></annotations>\n" },
  { "ScoringHero JSON", TRUE, TRUE,
    "[[" HERO_SPAN ("stage", "Wake", "0", "60") "," HERO_SPAN ("stage", "N1", "60", "90") ","
    HERO_SPAN ("stage", "N2", "90", "150") "," HERO_SPAN ("stage", "N3", "150", "180") ","
    HERO_SPAN ("stage", "REM", "180", "240") "],[" HERO_SPAN ("event", "Hypopnea", "70", "85") "]]" },
  { NULL },
};
/* clang-format on */

static void
add_word (GByteArray *file, guint word)
{
  const guint8 bytes[] = { word & 0xff, word >> 8 & 0xff };

  g_byte_array_append (file, bytes, sizeof bytes);
}

void
somno_test_add_wfdb_annotation (GByteArray *file, guint type, guint step, const char *note)
{
  if (step > 0)
    {
      add_word (file, 59 << 10);
      add_word (file, step >> 16);
      add_word (file, step & 0xffff);
    }

  add_word (file, type << 10);
  if (note != NULL)
    {
      guint length = (guint) strlen (note);

      add_word (file, 63 << 10 | length);
      g_byte_array_append (file, (const guint8 *) note, length + length % 2);
    }
}

/* Day 45418 is 6 May 2024, and 0.99930556 of a day is 23:59:00. */
GByteArray *
somno_test_build_workbook (void)
{
  /* clang-format off */
  static const char *const parts[][2] = {
    { "xl/workbook.xml",
      "<workbook xmlns:r='r'><sheets><sheet name='About' r:id='a'/><sheet name='Events' r:id='b'/>"
      "<sheet name='Stages' r:id='c'/></sheets></workbook>" },
    { "xl/_rels/workbook.xml.rels",
      "<Relationships><Relationship Id='a' Target='1.xml'/><Relationship Id='b' Target='2.xml'/>"
      "<Relationship Id='c' Target='/xl/3.xml'/></Relationships>" },
    { "xl/sharedStrings.xml",
      "<sst><si><t>Time</t></si><si><r><t>Sta</t></r><r><t>ge</t></r></si><si><t>W</t></si>"
      "<si><t>N2</t></si><si><t>Duration</t></si><si><t>Event</t></si></sst>" },
    { "xl/styles.xml",
      "<styleSheet><numFmts><numFmt numFmtId='164' formatCode='dd/mm/yy\\ hh:mm:ss'/></numFmts>"
      "<cellXfs><xf numFmtId='0'/><xf numFmtId='164'/><xf numFmtId='21'/></cellXfs></styleSheet>" },
    { "xl/1.xml", "<w><sheetData><row><c t='inlineStr'><is><t>A night</t></is></c></row></sheetData></w>" },
    { "xl/2.xml",
      "<w><sheetData><row><c t='s'><v>0</v></c><c t='s'><v>4</v></c><c t='s'><v>5</v></c></row>"
      "<row><c s='2'><v>1.1574074E-4</v></c><c><v>15</v></c><c t='str'><v>Hypopnea</v></c></row>"
      "</sheetData></w>" },
    { "xl/3.xml",
      "<w><sheetData><row r='2'><c r='B2' t='s'><v>0</v></c><c r='D2' t='s'><v>1</v></c></row>"
      "<row><c r='B3' s='1'><v>45418.99930555556</v></c><c r='D3' t='s'><v>2</v></c></row>"
      "<row><c r='B4' s='1'><v>45419</v></c><c r='D4' t='s'><v>3</v></c></row></sheetData></w>" },
  };
  /* clang-format on */
  struct archive *archive = archive_write_new ();
  guint8 bytes[16384];
  size_t size;

  archive_write_set_format_zip (archive);
  archive_write_set_options (archive, "zip:compression=store");
  archive_write_set_bytes_in_last_block (archive, 1);
  archive_write_open_memory (archive, bytes, sizeof bytes, &size);
  for (guint i = 0; i < G_N_ELEMENTS (parts); i++)
    {
      struct archive_entry *entry = archive_entry_new ();

      archive_entry_set_pathname (entry, parts[i][0]);
      archive_entry_set_filetype (entry, AE_IFREG);
      archive_entry_set_size (entry, (la_int64_t) strlen (parts[i][1]));
      archive_write_header (archive, entry);
      archive_write_data (archive, parts[i][1], strlen (parts[i][1]));
      archive_entry_free (entry);
    }

  archive_write_free (archive);
  return g_byte_array_append (g_byte_array_new (), bytes, (guint) size);
}
