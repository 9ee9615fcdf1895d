function learning
% ML
X=[1 2;2 1;3 4;4 3;5 7]; y=[0;0;1;1;1]; [m,n]=size(X);
X=[ones(m,1) (X-mean(X))./std(X)]; th=zeros(n+1,1); sig=@(z)1./(1+exp(-z)); J=[];
for it=1:50, h=sig(X*th); th=th-.1/m*X'*(h-y); J(end+1)=-mean(y.*log(h)+(1-y).*log(1-h)); end
show(th,J([1 end]),mean(double((sig(X*th)>=.5)==y))*100, X(y==1,2:end), sum(y==1)/m)
I=eye(2); Y=I(y+1,:); show(Y, numel(find(y)), X(:,[1 end])', y(end:-1:end-1), y(ceil(end/2)), X(min(end,9),:))
W={ones(2,3),ones(1,2)}; for l=1:numel(W), W{l}=W{l}-0.5*W{l}; W{l}(:,1)=0; end, show(W{:})
p=[W{1}(:);W{2}(:)]; show(reshape(p(1:6),2,3), isempty(p), ~any(p<0), xor(1,0))
fprintf('%10s %8s\n','it','J'); fprintf('%10d %8.3f\n',[1:2;J(1:2)]); fprintf('done\n\n'); fprintf('%s\n',repmat('-',1,5));
fprintf('%d %s\n',1,'ab',2,'cd'); fprintf('[%s]\n',num2str(th',3)); fprintf('%5.1f%%\n',50); fprintf('%g\n',[]); fprintf('%e %i\n',1e5,3); fprintf('a=%d b=%d\n',1);
fprintf('\n'); disp(['x = ',num2str(th(1)),' n=',num2str(m)]); disp(num2str([1.5 2.25;3 -4])); disp(sprintf('%d,',1:3));
[a,b]=newton(@(x)x^2-2,@(x)2*x,1,'tol',1e-3); show(a,b.n, newton(@cos,@(x)-sin(x),1))
x=0; x(2)=3; show(x); t=1:5; t(t>3)=[]; t(:)=7; show(t); M=zeros(2); M(:)=1:4; M(M>2)=M(M>2)*2; show(M, M(:,:,1), M(end))
k=0; for i=1:3, for j=i:-1:1, k=k+i/j; end, end, show(k,i,j); z=3+4j; show(abs(z), z', 2*pi*1i)
if ~exist('q','var')||isempty(q), q=1; end, show(q), s='a'; if s=='a'&q, show(1), end
v=[]; for i=1:2, v=[v;i,i^2]; end, show(v, v(:,1).*v(:,2), v'*v\[1;2], numel(v)^0.5, sum(v(:))/numel(v), nnz(v>1))
tf=isspace('a b'); show(tf, 'a':'e', num2str(true), mat2str([true false]), isrow('ab'), lower({'A'}), ischar(s(1)))
end
function [x,info]=newton(f,df,x,varargin)
tol=1e-8; for i=1:2:length(varargin), switch lower(varargin{i}), case 'tol', tol=varargin{i+1}; end, end
info.n=0; while abs(f(x))>tol, x=x-f(x)/df(x); info.n=info.n+1; end
end
