<!DOCTYPE node PUBLIC "-//freedesktop//DTD D-BUS Object Introspection 1.0//EN"
  "http://www.freedesktop.org/standards/dbus/1.0/introspect.dtd">
<!-- Written by "tde-hidden install"; made from bus/interface.ts. -->
<node>
  <interface name="org.trinitydesktop.HiddenFiles1">
    <method name="isHidden">
      <arg name="path" type="s" direction="in"/>
      <arg name="hidden" type="b" direction="out"/>
    </method>
    <method name="areHidden">
      <arg name="paths" type="as" direction="in"/>
      <arg name="hidden" type="ab" direction="out"/>
      <arg name="generation" type="u" direction="out"/>
    </method>
    <method name="areHiddenBytes">
      <arg name="paths" type="ay" direction="in"/>
      <arg name="hidden" type="ay" direction="out"/>
      <arg name="generation" type="u" direction="out"/>
    </method>
    <method name="areHiddenBytesAt">
      <arg name="paths" type="ay" direction="in"/>
      <arg name="wanted" type="u" direction="in"/>
      <arg name="hidden" type="ay" direction="out"/>
      <arg name="generation" type="u" direction="out"/>
    </method>
    <method name="classify">
      <arg name="folder" type="ay" direction="in"/>
      <arg name="names" type="ay" direction="in"/>
      <arg name="verdicts" type="ay" direction="out"/>
      <arg name="generation" type="u" direction="out"/>
    </method>
    <method name="explain">
      <arg name="path" type="s" direction="in"/>
      <arg name="explanation" type="a{sv}" direction="out"/>
    </method>
    <method name="explainBytes">
      <arg name="path" type="ay" direction="in"/>
      <arg name="explanation" type="a{sv}" direction="out"/>
    </method>
    <method name="explainAll">
      <arg name="paths" type="ay" direction="in"/>
      <arg name="reasons" type="a(bsusssu)" direction="out"/>
      <arg name="reason_of_path" type="au" direction="out"/>
      <arg name="generation" type="u" direction="out"/>
    </method>
    <method name="inspectFolder">
      <arg name="folder" type="ay" direction="in"/>
      <arg name="names" type="ay" direction="in"/>
      <arg name="dot_hidden_lines" type="au" direction="out"/>
      <arg name="problems" type="s" direction="out"/>
    </method>
    <method name="followFolder">
      <arg name="folder" type="ay" direction="in"/>
    </method>
    <method name="unfollowFolder">
      <arg name="folder" type="ay" direction="in"/>
    </method>
    <method name="matchAny">
      <arg name="text" type="s" direction="in"/>
      <arg name="matches" type="b" direction="out"/>
    </method>
    <method name="matchAll">
      <arg name="text" type="s" direction="in"/>
      <arg name="matches" type="b" direction="out"/>
    </method>
    <method name="getMatchSpecString">
      <arg name="spec" type="s" direction="out"/>
    </method>
    <method name="getMatchSpecs">
      <arg name="rules" type="a(ss)" direction="out"/>
    </method>
    <method name="getSetting">
      <arg name="key" type="s" direction="in"/>
      <arg name="setting" type="a{sv}" direction="out"/>
    </method>
    <method name="setMatchSpecString">
      <arg name="spec" type="s" direction="in"/>
    </method>
    <method name="setMatchSpecs">
      <arg name="rules" type="a(ss)" direction="in"/>
    </method>
    <method name="resetMatchSpecs"/>
    <method name="setSetting">
      <arg name="key" type="s" direction="in"/>
      <arg name="value" type="s" direction="in"/>
    </method>
    <method name="resetSetting">
      <arg name="key" type="s" direction="in"/>
    </method>
    <method name="addRule">
      <arg name="key" type="s" direction="in"/>
      <arg name="options" type="s" direction="in"/>
      <arg name="pattern" type="s" direction="in"/>
    </method>
    <method name="removeRule">
      <arg name="key" type="s" direction="in"/>
      <arg name="index" type="u" direction="in"/>
    </method>
    <method name="changeRules">
      <arg name="key" type="s" direction="in"/>
      <arg name="remove" type="a(ss)" direction="in"/>
      <arg name="add" type="a(ss)" direction="in"/>
    </method>
    <method name="reload">
      <arg name="generation" type="u" direction="out"/>
    </method>
    <signal name="patternsChanged">
      <arg name="spec" type="s"/>
      <arg name="generation" type="u"/>
    </signal>
    <signal name="directoryChanged">
      <arg name="directory" type="s"/>
      <arg name="generation" type="u"/>
    </signal>
    <property name="Generation" type="u" access="read"/>
    <property name="Source" type="s" access="read"/>
    <property name="Locked" type="b" access="read"/>
    <property name="LastError" type="s" access="read"/>
    <property name="Warnings" type="as" access="read"/>
    <property name="Files" type="as" access="read"/>
    <property name="Version" type="s" access="read"/>
  </interface>
</node>
