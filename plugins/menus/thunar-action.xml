<action>
	<!-- Written by "tde-hidden install".@NOTE@ -->
	<icon>@ICON@</icon>
	@NAME@
	<submenu>@SUBMENU@</submenu>
	<unique-id>tde-hidden-@ACTION@@SUFFIX@</unique-id>
	<command>/bin/sh @LAUNCHER@ @ACTION@ -- %U</command>
	@COMMENT@
	<range>@RANGE@</range>
	<patterns>*</patterns>
	@FOLDERS@<audio-files/><image-files/><other-files/><text-files/><video-files/>
</action>
