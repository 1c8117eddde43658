<!-- Finishes the tree that tree.xml lays out, and packs it. Maven runs it, and sets the properties. -->
<project name="distribution" default="archives">
  <property name="tree" location="${project.build.directory}/lsd"/>
  <property name="name" value="lsd-${project.version}"/>

  <!-- The pages are written for a checkout. These rules make any of them right for the tree. -->
  <target name="docs">
    <fileset id="pages" dir="${tree}" includes="README.md,docs/*.md"/>

    <!-- A link to a file of the checkout leads to a copy in share/source. -->
    <property name="link" value="(?m)(\]\(|^\[[^]\n]+\]: )"/>
    <property name="shipped" value="docs/|LICENSE|README\.md"/>
    <replaceregexp file="${tree}/README.md" encoding="UTF-8" flags="g"
        match="${link}(?!(\./)?(${shipped})|#|\w+:)(\./)?" replace="\1share/source/"/>
    <replaceregexp encoding="UTF-8" flags="g"
        match="${link}\.\./(?!${shipped})" replace="\1../share/source/">
      <fileset dir="${tree}/docs" includes="*.md"/>
    </replaceregexp>
    <concat destfile="${project.build.directory}/linked-sources" encoding="UTF-8">
      <fileset refid="pages"/>
      <filterchain>
        <tokenfilter delimoutput="\n">
          <stringtokenizer delims="()# &#10;"/>
          <containsregex pattern="^(\.\./)?share/source/(.+?)/?$" replace="\2&#10;\2/**"/>
        </tokenfilter>
      </filterchain>
    </concat>
    <copy todir="${tree}/share/source" includeemptydirs="false">
      <!-- With no pattern at all, Ant would take every file. -->
      <fileset dir="${basedir}/.." includes="nothing" excludes="**/target/**"
          includesfile="${project.build.directory}/linked-sources"/>
    </copy>

    <!-- A script is renamed, except in a sentence about "a checkout". -->
    <macrodef name="rename-script">
      <attribute name="from"/>
      <attribute name="to"/>
      <sequential>
        <replaceregexp encoding="UTF-8" flags="g" replace="@{to}"
            match="(?&lt;![\w/.])(\./)?@{from}(?&lt;!a checkout[^.|:]{0,200})(?= |(?![\w-]|[^.|]*a checkout))">
          <fileset refid="pages"/>
        </replaceregexp>
      </sequential>
    </macrodef>
    <rename-script from="scripts/lsd" to="bin/lsd"/>
    <rename-script from="scripts/cluster" to="bin/lsd-cluster"/>

    <replaceregexp encoding="UTF-8" match="\A(.*\n)"
        replace="\1&#10;> Commands that start with `mvn` or `scripts/` need a checkout of the sources. Those in `bin/` need only Java.&#10;">
      <fileset dir="${tree}" includes="README.md,docs/*.md">
        <containsregexp expression="(^|[`\s])(mvn |scripts/)"/>
      </fileset>
    </replaceregexp>
  </target>

  <macrodef name="archive">
    <attribute name="suffix"/>
    <attribute name="rocksdb" description="The folder whose jar of RocksDB it gets."/>
    <sequential>
      <tar destfile="${project.build.directory}/${name}@{suffix}.tar.gz" compression="gzip" longfile="posix">
        <tarfileset dir="${tree}" prefix="${name}" includes="bin/*" filemode="755"/>
        <tarfileset dir="${tree}" prefix="${name}" excludes="bin/*,lib/rocksdbjni-*"/>
        <tarfileset dir="@{rocksdb}" prefix="${name}/lib" includes="rocksdbjni-*"/>
      </tar>
    </sequential>
  </macrodef>

  <macrodef name="platform-archive">
    <attribute name="platform"/>
    <attribute name="library"/>
    <sequential>
      <local name="folder"/>
      <property name="folder" location="${project.build.directory}/rocksdb/@{platform}"/>
      <mkdir dir="${folder}"/>
      <!-- Not compressed: the archive is, and a server then starts without inflating it. -->
      <zip destfile="${folder}/${rocksdb.jar}" compress="false">
        <zipfileset src="${tree}/lib/${rocksdb.jar}" includes="META-INF/**,org/**,@{library}"/>
      </zip>
      <archive suffix="-@{platform}" rocksdb="${folder}"/>
    </sequential>
  </macrodef>

  <target name="archives" depends="docs" unless="${archive.skip}">
    <delete dir="${project.build.directory}/rocksdb"/>
    <delete>
      <fileset dir="${project.build.directory}" includes="lsd-*.tar.gz"/>
    </delete>
    <pathconvert property="rocksdb.jar">
      <fileset dir="${tree}/lib" includes="rocksdbjni-*"/>
      <flattenmapper/>
    </pathconvert>
    <archive suffix="" rocksdb="${tree}/lib"/>
    <platform-archive platform="linux-x86_64" library="librocksdbjni-linux64.so"/>
    <platform-archive platform="linux-aarch64" library="librocksdbjni-linux-aarch64.so"/>
  </target>
</project>
