<action>
	<!-- Written by "tde-hidden install".@NOTE@ -->
	<icon>@ICON@</icon>
	<name>@NAME@</name>
	<unique-id>tde-hidden-@ACTION@</unique-id>
	<command>@THUNAR@ from-menu @ACTION@ -- %U</command>
	<description>@COMMENT@</description>
	<patterns>*</patterns>
	<directories/><audio-files/><image-files/><other-files/><text-files/><video-files/>
</action>
