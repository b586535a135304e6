<?xml version="1.0" encoding="UTF-8"?>
<schemalist gettext-domain="somnoscore">
  <schema id="org.somnoscore.Somnoscore" path="/org/somnoscore/Somnoscore/">
    <key name="window-width" type="i">
      <default>1440</default>
      <summary>Window width</summary>
    </key>
    <key name="window-height" type="i">
      <default>900</default>
      <summary>Window height</summary>
    </key>
    <key name="window-maximized" type="b">
      <default>true</default>
      <summary>Whether the window is maximized</summary>
    </key>
    <key name="scorer-name" type="s">
      <default>''</default>
      <summary>The name that edits are recorded under; empty for the account’s</summary>
    </key>
    <key name="stage-keys" type="as">
      <default>['0w', '1', '2', '3', '45r']</default>
      <summary>The keys that set W, N1, N2, N3 and R</summary>
    </key>
    <key name="review-confidence" type="d">
      <range min="0.3" max="1"/>
      <default>0.75</default>
      <summary>Proposals that are less sure than this need review</summary>
    </key>
    <key name="paging-interval" type="d">
      <range min="0.2" max="30"/>
      <default>1.5</default>
      <summary>Seconds on each page during automatic paging</summary>
    </key>
    <key name="upper-page" type="i">
      <range min="0" max="3600"/>
      <default>30</default>
      <summary>Seconds on a page of the upper pane; 0 for the whole night</summary>
    </key>
    <key name="lower-page" type="i">
      <range min="0" max="3600"/>
      <default>120</default>
      <summary>Seconds on a page of the lower pane; 0 for the whole night</summary>
    </key>
    <key name="upper-pane-pct" type="u">
      <range min="0" max="90"/>
      <default>0</default>
      <summary>The share of the height that the upper pane has; 0 goes by the numbers of traces</summary>
    </key>
    <key name="montage" type="s">
      <default>''</default>
      <summary>The saved montage that studies open with; empty for the AASM montage</summary>
    </key>
    <key name="color-scheme" type="s">
      <choices>
        <choice value="system"/>
        <choice value="light"/>
        <choice value="dark"/>
      </choices>
      <default>'system'</default>
      <summary>Light or dark style</summary>
    </key>
    <key name="show-overview" type="b">
      <default>true</default>
      <summary>Show the whole night above the traces</summary>
    </key>
    <key name="show-heatmap" type="b">
      <default>true</default>
      <summary>Show the spectrogram and the relevance of the page</summary>
    </key>
    <key name="show-heart" type="b">
      <default>false</default>
      <summary>Show the heart rate with apnea by the minute</summary>
    </key>
    <key name="show-tint" type="b">
      <default>false</default>
      <summary>Tint the trace by its relevance</summary>
    </key>
    <key name="positive-relevance" type="b">
      <default>false</default>
      <summary>Share relevance by positive contributions only</summary>
    </key>
    <key name="show-guides" type="b">
      <default>false</default>
      <summary>Show lines 75 µV apart on the EEG</summary>
    </key>
    <key name="show-near-misses" type="b">
      <default>false</default>
      <summary>Show events that nearly met their rule</summary>
    </key>
    <key name="show-spindles" type="b">
      <default>true</default>
      <summary>Mark spindles</summary>
    </key>
    <key name="show-k-complexes" type="b">
      <default>true</default>
      <summary>Mark K-complexes</summary>
    </key>
    <key name="show-slow-waves" type="b">
      <default>true</default>
      <summary>Mark slow waves</summary>
    </key>
    <key name="show-alpha" type="b">
      <default>true</default>
      <summary>Mark alpha</summary>
    </key>
    <key name="show-eye-movements" type="b">
      <default>true</default>
      <summary>Mark rapid eye movements</summary>
    </key>
    <key name="show-chin-tone" type="b">
      <default>false</default>
      <summary>Show the chin tone</summary>
    </key>
  </schema>
</schemalist>
