<!-- @start -->
<?xml version="1.0" encoding="UTF-8"?>
<testsuites name="panelsim" tests="{{tests}}" failures="{{failures}}" errors="{{errors}}">
<testsuite name="{{name}}" tests="{{tests}}" failures="{{failures}}" errors="{{errors}}" skipped="{{skipped}}" time="0">
<!-- @passed -->
<testcase classname="{{class}}" name="{{name}}" time="0"><system-out>{{message}}</system-out></testcase>
<!-- @failure -->
<testcase classname="{{class}}" name="{{name}}" time="0"><failure type="{{type}}" message="{{message}}">{{details}}</failure></testcase>
<!-- @error -->
<testcase classname="{{class}}" name="{{name}}" time="0"><error type="{{type}}" message="{{message}}">{{details}}</error></testcase>
<!-- @skipped -->
<testcase classname="{{class}}" name="{{name}}" time="0"><skipped message="{{message}}"/></testcase>
<!-- @note -->
<system-out>{{text}}</system-out>
<!-- @end -->
</testsuite>
</testsuites>
